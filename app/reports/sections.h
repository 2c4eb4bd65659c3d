/* The parts that reports and summaries are made of. Each adds nothing if the folder lacks its table. */
#ifndef TG_APP_REPORTS_SECTIONS_H
#define TG_APP_REPORTS_SECTIONS_H

#include "app/reports/document.h"
#include "study/paper/rows.h"

/* ---- answers.c ---- */

/* What was solved, as the record has it. */
void TgAddSubject(TgDocument *document);

/* The verdict on Reynolds' equation, and the flow's values. Their tables are cut off after most_rows. */
void TgAddAnswers(TgDocument *document, size_t most_rows);

/* The same at a glance: the verdict, one short table, and all that limits trust in them. */
void TgAddBriefAnswers(TgDocument *document, size_t most_rows);

/* "[lo, hi]", rounded outward so that it still holds: to that many digits, or with 0 to those that tell the
 * ends apart. */
TgPhrase TgIntervalText(double lo, double hi, int digits);

/* As "2.4%", or "+2.4%". */
TgPhrase TgPercent(double fraction, bool is_signed);

/* ---- causes.c ---- */

/* What each cause adds to Reynolds' error, and what was not judged, for all rows of verdict.csv. */
void TgAddCauses(TgDocument *document, const TgResult *verdict);

/* The rows whose cell `cavitates` is that word. */
size_t TgCountFilms(const TgResult *verdict, const char *cavitates);

/* ---- series_reports.c ---- */

/* How narrow the intervals are, and how the computed norms lie in them; empty if there are none. */
TgPhrase TgIntervalVerdict(TgRowTally tally);

/* A row for each order of a sweep. */
void TgAddSlopes(TgDocument *document, const TgResult *sweep);

/* These draw the folder's pictures, and write its report.html. */
void TgReportSolve(TgFolder *folder);
void TgReportSweep(TgFolder *folder);
void TgReportBatch(TgFolder *folder);
void TgReportSurfaces(TgFolder *folder);

/* ---- paper_report.c ---- */

/* That share of a reproduction's pictures, and of its gaps' reports. */
void TgDrawReproduction(TgFolder *folder, int share, int shares);

/* Its README.md and report.html. */
void TgReportReproduction(TgFolder *folder);

/* How many printed numbers are reproduced, and how the run's own checks fare. */
void TgAddPaperSummary(TgDocument *document);

/* Fails the folder if the paper is not reproduced. */
void TgDemandReproduction(TgFolder *folder);

#endif
