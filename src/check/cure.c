#include "check/cure.h"

#include "base/words.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

Sentence sentence_printf(const char *format, ...) {
    Sentence sentence;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(sentence.s, sizeof sentence.s, format, arguments);
    va_end(arguments);
    return sentence;
}

Sentence sentence_capital(const char *clause) {
    Sentence sentence = sentence_printf("%s", clause);
    if (*clause >= 'a' && *clause <= 'z')
        sentence.s[0] = (char)(*clause - 'a' + 'A');
    return sentence;
}

/* A typed call has no site, and is LiquidCrystal's. */
static bool has_calls(const Place *place, const char *words) {
    for (const char *at = words; place_frame(place) && (at = strstr(at, "@.")); at++)
        if (!site_library_has(place->site, (Span){at + 2, at + strcspn(at, "(")}))
            return false;
    return true;
}

static Sentence choose_either(const char *words, bool takes_other) {
    Sentence chosen = {""};
    for (bool keeps = true; *words; words += *words != '\0') {
        const size_t length = strcspn(words, "\001\002\003");
        chosen = sentence_printf("%s%.*s", chosen.s, keeps ? (int)length : 0, words);
        words += length;
        keeps = *words == '\003' || (*words == '\002') == takes_other;
    }
    return chosen;
}

/* With no arguments, the driver's call is only named. */
static Label fill_in(Span form, Span arguments) {
    const char *comma = memchr(arguments.at, ',', span_length(arguments));
    const Span parts[] = {{arguments.at, comma ? comma : arguments.end},
                          {comma ? comma + 2 : arguments.end, arguments.end}};
    const size_t name = strcspn(form.at, " (");
    Label call = {""};
    if (!span_length(arguments) && memchr(form.at, '$', span_length(form)))
        return label_printf("%.*s%s", (int)name, form.at, form.at[name] == '(' ? "()" : "");
    for (const char *at = form.at; at < form.end; at++) {
        const Span part = *at == '$' ? parts[*++at == '2'] : (Span){at, at + 1};
        call = at[-1] == '$' && *at == 's'
                   ? label_printf("%s%s", call.s, label_milli(strtol(part.at, NULL, 10)).s)
                   : label_printf("%s%.*s", call.s, (int)span_length(part), part.at);
    }
    return call;
}

/* Where the driver's form is an assignment, "call @." at the end of the words becomes "set @.". */
static void say_set(Sentence *words) {
    const size_t length = strlen(words->s), verb = length - MIN(length, strlen("call @."));
    if (word_equals(words->s + verb, length - verb, "call @."))
        *words = sentence_printf("%.*s%set @.", (int)verb, words->s, words->s[verb] == 'C' ? "S" : "s");
}

/* Puts each call in the driver's own form. False if it has none for one of them. */
static bool translate(const char *list, Sentence *words) {
    const Sentence given = *words;
    words->s[0] = '\0';
    for (const char *at = given.s, *end; *at; at = end) {
        for (end = at; is_in_name(*end);)
            end++;
        if (end == at || *end != '(') {
            end += end == at;
            *words = sentence_printf("%s%.*s", words->s, (int)(end - at), at);
            continue;
        }
        const char *form = strstr(list, label_printf("|%.*s=", (int)(end - at), at).s),
                   *close = strchr(end, ')');
        if (!form || !close)
            return false;
        form = strchr(form, '=') + 1;
        if (form[strcspn(form, " (")] == ' ')
            say_set(words);
        *words = sentence_printf("%s%s", words->s,
                                 fill_in((Span){form, form + strcspn(form, "|")}, (Span){end + 1, close}).s);
        end = close + 1;
    }
    return true;
}

Sentence cure_words(const Checker *checker, const Place *place, Cure cure) {
    place = place->transfer || place->by_library ? place : &checker->last_transfer;
    const char *list = place_frame(place) ? place->site->library_words : NULL;
    Sentence calls = choose_either(cure.library ? cure.library : "", list);
    if (!cure.library || !place->by_library || !(list ? translate(list, &calls) : has_calls(place, calls.s)))
        return sentence_printf("%s", cure.driver && checker->captured ? cure.driver : cure.script);
    const char *object = place_frame(place) && place->site->object.s[0] ? place->site->object.s : "lcd.";
    Sentence words = {""};
    for (const char *at = calls.s; *at;) {
        const char *mark = strstr(at, "@.");
        const size_t length = mark ? (size_t)(mark - at) : strlen(at);
        words = sentence_printf("%s%.*s%s", words.s, (int)length, at, mark ? object : "");
        at += length + (mark ? strlen("@.") : 0);
    }
    return words;
}

Label cure_begin_call(const Checker *checker, const Module *module) {
    return checker->starts_with_init ? label_printf("@.init()")
           : module->rows == 1       ? label_printf("@.begin(%d, %d)", module->span, module->lines)
                                     : label_printf("@.begin(%d, %d)", module->columns, module->rows);
}

Label cure_of_no_begin(const Checker *checker, const Module *module) {
    return label_printf("Call %s before anything else.", cure_begin_call(checker, module).s);
}

bool cure_is_in_begin(const Place *place) {
    const char *call = place->by_library && place_frame(place) ? place->site->library_call->function : NULL;
    return call && (strcmp(call, "begin") == 0 || strcmp(call, "init") == 0 || strcmp(call, "__init__") == 0);
}

Label cure_module(bool at_console, const char *name, const char *other) {
    if (at_console)
        return label_printf("`module %s`%s, and then `run`", name,
                            other ? label_printf(" or `module %s`", other).s : "");
    return label_printf("-m %s%s%s", name, other ? " or -m " : "", other ? other : "");
}
