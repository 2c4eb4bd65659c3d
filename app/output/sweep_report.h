/* The pictures and the report of one sweep. */
#ifndef TG_REPORTS_SWEEP_REPORT_H
#define TG_REPORTS_SWEEP_REPORT_H

#include "thingap.h"

/* errors, ladder and gap (.svg and .png), and report.html. */
TgStatus TgDrawSweep(const char *folder);

#endif
