#include "runner/look.h"

enum { SHOWN_BEFORE_CHANGE = 12, LONGEST_SHOWN = 40 };

static Label excerpt(const char *text, const char *other) {
    const bool is_long = MAX(strlen(text), strlen(other)) > LONGEST_SHOWN;
    size_t same = 0;
    while (is_long && text[same] && text[same] == other[same])
        same++;
    const char *at = text + same - MIN(same, SHOWN_BEFORE_CHANGE);
    return label_printf("%s%.*s%s", at > text ? "..." : "", LONGEST_SHOWN, at,
                        strlen(at) > LONGEST_SHOWN ? "..." : "");
}

void catch_set_change(Catch *caught, const char *before, const char *after) {
    caught->before = excerpt(before, after);
    caught->after = excerpt(after, before);
}
