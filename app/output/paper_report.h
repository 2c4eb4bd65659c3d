/* The report of a reproduction: the verdict, then each of the paper's computed tables and figures. */
#ifndef TG_APP_OUTPUT_PAPER_REPORT_H
#define TG_APP_OUTPUT_PAPER_REPORT_H

#include "app/output/document.h"
#include "app/output/phrase.h"
#include "app/output/stored_paper.h"

/* README.md and report.html. The pictures must be drawn first. */
TgStatus TgWritePaperReport(const TgFindings *findings, const char *folder);

/* The report's opening: which printed numbers are reproduced, which differ and why, and the run's own checks.
 */
void TgAddPaperVerdict(TgDocument *document, const TgFindings *findings);

/* How many printed numbers are reproduced, differ or cannot be judged, as a sentence or two. */
TgPhrase TgFindingsHeadline(const TgFindings *findings);

#endif
