/* The exact matrices and flux formulas, as files for a person and for a computer algebra system. */
#ifndef TG_EXPANSION_EXACT_EXPORT_H
#define TG_EXPANSION_EXACT_EXPORT_H

#include "expansion/exact.h"

typedef enum { TG_CAS_SYMPY, TG_CAS_MAXIMA } TgCas;

/* The extension of its files, without the dot. */
const char *TgCasExtension(TgCas cas);

/* Runs TgExactCompute, and writes flux and matrices_00, matrices_02, ... into the folder. Removes the files
 * of higher orders that an earlier call left. */
TgStatus TgExactExport(const char *folder, TgCas cas, int max_k, TgConstants *constants);

#endif
