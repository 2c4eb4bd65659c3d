/* The tables of one solve, made from its plain numbers, so that a stored case gives the same ones. */
#ifndef TG_VALIDATE_API_SOLVED_TABLES_H
#define TG_VALIDATE_API_SOLVED_TABLES_H

#include "geometry/channel.h"
#include "text/units.h"
#include "validate/flow/verdict.h"
#include "validate/rows.h"

typedef struct {
  const TgChannel *channel;
  TgSeries *series; /* only SI needs it */
  double eps;
  TgScales scales;
  double tolerance;
  const TgFlowSummary *summary;   /* NULL leaves Stokes out of SI */
  const TgComparison *comparison; /* release 1 stored no models, so their cells are then empty */
  const TgGuarantee *guarantee;   /* or NULL */
  int row_count;
  const TgCaseRow *rows;
} TgSolvedCase;

/* Each appends to *result the rows of the file of its name. */
typedef TgStatus TgCaseTabulator(const TgSolvedCase *solved, TgResult **result);
TgCaseTabulator TgTabulateErrors, TgTabulateQuantities, TgTabulateVerdict, TgTabulateSi;

/* Appends to the parts "quantities" and, with a viscosity, "si". */
TgStatus TgTabulateValues(const TgSolvedCase *solved, TgResult *result);

/* Adds a note if the paper's bounds do not exist for the channel. */
TgStatus TgNoteMissingBounds(const TgChannel *channel, TgResult *result);

#endif
