#include "view/glossary.h"

#include "base/words.h"
#include "script/bundle.h"
#include "script/lexer.h"

#include <string.h>

/* A term is a row of a table, "| names | meaning |", that is neither the table's heading nor its rule. */
bool glossary_next(Term *term) {
    const char *at = term->meaning.end ? term->meaning.end : bundle_find("docs", "glossary")->text;
    while ((at = strstr(at, "\n| "))) {
        at += strlen("\n| ");
        const char *middle = at + strcspn(at, "|");
        term->names = span_trim((Span){at, middle});
        term->meaning = span_trim((Span){middle + 1, middle + 1 + strcspn(middle + 1, "|")});
        if (word_index(at, span_length(term->names), "Word|---") < 0)
            return true;
    }
    return false;
}

static Label name_at(const char *at) {
    return label_printf("%.*s", (int)strcspn(at, ", "), at);
}

Label glossary_name(const Term *term) {
    return name_at(term->names.at);
}

bool glossary_explain(Text *text, const char *word, size_t length) {
    for (Term term = {0}; glossary_next(&term);)
        for (const char *at = term.names.at; at < term.names.end; at += strlen(name_at(at).s) + strlen(", "))
            if (word_equals(word, length, name_at(at).s)) {
                text_printf(text, STYLE_BOLD, "%s: ", name_at(at).s);
                text_printf(text, STYLE_PLAIN, "%.*s\n", (int)span_length(term.meaning), term.meaning.at);
                return true;
            }
    return false;
}
