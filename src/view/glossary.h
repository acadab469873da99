/* The words of docs/glossary.md. That page is compiled in, so the manual and the program say the same. */
#ifndef LCDSIM_VIEW_GLOSSARY_H
#define LCDSIM_VIEW_GLOSSARY_H

#include "base/label.h"
#include "base/span.h"
#include "base/text.h"

/* Both point into the page. */
typedef struct {
    Span names; /* with commas between them */
    Span meaning;
} Term;

/* Steps through the terms. Start with all zero; false after the last. */
bool glossary_next(Term *term);
/* Its first name. */
Label glossary_name(const Term *term);
/* Adds "WORD: its meaning" as a line, if the glossary has that word. */
bool glossary_explain(Text *text, const char *word, size_t length);

#endif
