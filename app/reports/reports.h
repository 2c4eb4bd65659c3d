/* What the program shows of a folder: its pictures, its reports, and its summary on the terminal. All come
 * from the folder's tables alone, and change none. Nothing here is collective. */
#ifndef TG_APP_REPORTS_REPORTS_H
#define TG_APP_REPORTS_REPORTS_H

#include "app/plots/style.h"
#include "text/json.h"
#include "text/number.h"
#include "text/words.h"

/* Of the files in a folder; run.json records it. */
enum { TG_FORMAT_VERSION = 1 };

/* Every picture and report. run.json, which must be written first, says which command wrote the folder.
 * TG_BAD_INPUT if the folder has nothing to draw, a damaged table, or a newer format. */
TgStatus TgDrawFolder(const char *path);

/* *whole lists the pictures that have none of the panels which the style names. */
TgStatus TgDrawFolderInStyle(const char *path, TgFigureStyle style, TgPhrase *whole);

/* The fits of its profiles alone, which need no run.json. */
TgStatus TgDrawProfileFits(const char *path);

/* A reproduction in two steps, so that ranks can share the first: all but its report; and then that. */
TgStatus TgDrawPaperShare(const char *path, int share, int shares);
TgStatus TgWritePaperReport(const char *path);

/* TG_FAILED, with the cause, if a reproduction misses a printed number, violates a bound or fails its check.
 */
TgStatus TgJudgeReproduction(const char *path);

/* The summary of a solve, sweep, batch, bound or reproduce. The record stands for run.json, which need not be
 * written yet. The sentences in its list "notes" are shown too: they say why values are missing. Its
 * "exact" says, for bound, that order 0 is exact. */
TgStatus TgPrintSummary(const char *path, const json_t *record, FILE *stream);

/* What is to be solved, as the record has it under "solved". */
TgStatus TgPrintSubject(const json_t *record, FILE *stream);

/* An upper limit on eps, rounded down to four digits so that it still holds. */
TgNumberText TgFormatLimit(double limit);

#endif
