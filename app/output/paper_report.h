/* The report of a reproduction: the verdict, then each of the paper's computed tables and figures. */
#ifndef TG_REPORTS_PAPER_REPORT_H
#define TG_REPORTS_PAPER_REPORT_H

#include "app/output/findings.h"

/* README.md and report.html. The pictures must be drawn first. */
TgStatus TgWritePaperReport(const TgFindings *findings, const char *folder);

/* The report's opening: which printed numbers are reproduced, which differ and why, and the run's own checks.
 */
void TgAddPaperVerdict(TgDocument *document, const TgFindings *findings);

#endif
