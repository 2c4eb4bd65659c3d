/* The tables of a reproduction, read back for the comparison with the paper. */
#ifndef TG_APP_OUTPUT_STORED_PAPER_H
#define TG_APP_OUTPUT_STORED_PAPER_H

#include "validate/paper/findings.h"

TgStatus TgFindingsLoad(const char *folder, TgFindings *findings);

#endif
