#include "base/span.h"

#include "base/words.h"

const char *span_find(Span text, const char *word) {
    const size_t length = strlen(word);
    for (; span_length(text) >= length; text.at++)
        if (word_starts(text.at, length, word))
            return text.at + length;
    return NULL;
}
