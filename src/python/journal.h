/* All that a Python program has done, with the answers that it got.
 *
 * Python cannot be put back in time, but it does the same whenever it gets the same answers. So a run only
 * reads the journal, and its snapshot is its place there. Runs share one journal until one of them gives
 * another answer. That one goes on with a copy, for which a new interpreter catches up from the start.
 *
 * One interpreter writes at the end. A second follows behind, as far as the moment that is being looked at.
 */
#ifndef LCDSIM_PYTHON_JOURNAL_H
#define LCDSIM_PYTHON_JOURNAL_H

#include "python/program.h"

typedef struct Journal Journal;

/* The program's latest. It must be given back with journal_drop(), which takes NULL too. */
Journal *journal_take(PythonProgram *program);
void journal_drop(Journal *journal);

/* The record at an offset, which moves on. It lasts until the journal is next used. If Python fails, a REPORT
 * and an END say so. Nothing may be read after an END, nor after a question until it is answered. */
Record journal_next(Journal *journal, uint64_t *at);
/* The journal is swapped for another if it has a different answer there. */
void journal_answer(Journal **journal, uint64_t *at, const Record *answer);

/* Brings the second interpreter to a moment that some run has reached. */
bool journal_go_to(Journal *journal, uint64_t ns, Error *error);
/* Sends it a LOOK there, and adds the text of the reply. */
bool journal_look(Journal *journal, const Record *look, Buffer *text, Error *error);
/* Sends it a GO, and returns whether a trap has caught it on the way. */
bool journal_search(Journal *journal, const Record *go, Record *caught);

#endif
