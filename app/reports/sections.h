/* The parts that reports and summaries are made of. Each adds nothing if the folder lacks its table. */
#ifndef TG_APP_REPORTS_SECTIONS_H
#define TG_APP_REPORTS_SECTIONS_H

#include "app/reports/document.h"
#include "study/paper/rows.h"

/* ---- answers.c ---- */

/* The verdict on Reynolds' equation, the flow's values, and all that limits trust in them. */
void TgAddAnswers(TgDocument *document);

/* The cells that tell a case from the others. Of a batch's parameters they show at most that many. */
void TgAddCaseCells(TgDocument *document, const TgParameters *parameters, size_t row, int most);

/* "[lo, hi]", rounded outward so that it still holds: to that many digits, or with 0 to those that tell the
 * ends apart. */
TgPhrase TgIntervalText(double lo, double hi, int digits);

/* As "2.4%", or "+2.4%". */
TgPhrase TgPercent(double fraction, bool is_signed);

/* ---- causes.c ---- */

/* What each cause adds to Reynolds' error, and what was not judged, for all rows of verdict.csv. */
void TgAddCauses(TgDocument *document, const TgResult *verdict);

/* ---- series_reports.c ---- */

/* Those that the record holds. Asides only say why a value that few look for is missing. */
void TgAddNotes(TgDocument *document, bool with_asides);

/* How narrow the intervals are, and how the computed norms lie in them. Unless `always`, it says nothing
 * while all lie inside. */
void TgAddIntervalVerdict(TgDocument *document, const TgResult *errors, bool always);

/* Tables of errors.csv: its rows from one on, a row for each order of a sweep, and one for each case. */
void TgAddErrorRows(TgDocument *document, const TgResult *errors, size_t first);
void TgAddSlopes(TgDocument *document, const TgResult *sweep);
void TgAddCaseBounds(TgDocument *document, const TgResult *errors);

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
