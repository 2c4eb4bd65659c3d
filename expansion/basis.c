#include "expansion/basis.h"

#include <stdlib.h>

#include "text/status.h"

static void CountPartitions(TgBasis *basis)
{
  for (int j = 0; j <= basis->max_degree; j++) basis->counts[0][j] = 1;
  for (int k = 1; k <= basis->max_degree; k++)
    for (int j = 1; j <= basis->max_degree; j++)
      basis->counts[k][j] = basis->counts[k][j - 1] + (j <= k ? basis->counts[k - j][j] : 0);
}

void TgBasisMonomial(const TgBasis *basis, int degree, int index, TgMonomial *monomial)
{
  monomial->count = 0;
  for (int j = degree; degree > 0; degree -= j) {
    while (index < basis->counts[degree][j - 1]) j--;
    index -= basis->counts[degree][j - 1];
    monomial->factors[monomial->count++] = j;
  }
}

/* A monomial's index counts, for each factor t_j, the monomials that agree before it and go on below t_j.
 * Raising one factor changes those counts for it and for the factors before it, and no others. */
static void FillColumn(const TgBasis *basis, int degree, int column, TgOperators *operators)
{
  TgMonomial phi;
  TgBasisMonomial(basis, degree, column, &phi);
  int entry = operators->start[column], before = 0, after = column;
  for (int i = 0; i < phi.count; degree -= phi.factors[i++]) {
    const int j = phi.factors[i];
    after -= basis->counts[degree][j - 1];
    /* h d/dx t_j = (j - 1) t_1 t_j + (j + 1) t_(j+1) */
    if (i == 0 || j != phi.factors[i - 1]) {
      operators->target[entry] = before + basis->counts[degree + 1][j] + after;
      operators->weight[entry++] = 0;
    }
    operators->weight[entry - 1] += (uint8_t)(j + 1);
    operators->h_power[column] += (uint8_t)(j - 1);
    before += basis->counts[degree + 1][j - 1];
  }
  operators->times_slope[column] = before;
  operators->start[column + 1] = entry;
}

static TgStatus BuildOperators(TgBasis *basis, int degree)
{
  TgOperators *operators = &basis->operators[degree];
  const int size = TgBasisSize(basis, degree);
  int entries = 1;
  for (int j = 1; j <= degree; j++) entries += TgBasisSize(basis, degree - j); /* the functions with a t_j */
  operators->times_slope = calloc(size, sizeof(int32_t));
  operators->start = calloc(size + 1, sizeof(int32_t));
  operators->target = calloc(entries, sizeof(int32_t));
  operators->h_power = calloc(size, 1);
  operators->weight = calloc(entries, 1);
  if (!operators->times_slope || !operators->start || !operators->target || !operators->h_power ||
      !operators->weight)
    return TgOutOfMemory();
  for (int column = 0; column < size; column++) FillColumn(basis, degree, column, operators);
  return TG_OK;
}

TgStatus TgBasisCreate(int max_degree, TgBasis **basis)
{
  TgBasis *created = *basis = calloc(1, sizeof *created);
  if (!created) return TgOutOfMemory();
  created->max_degree = max_degree;
  CountPartitions(created);
  TgStatus status = TG_OK;
  for (int degree = 0; !status && degree < max_degree; degree++) status = BuildOperators(created, degree);
  if (status) {
    TgBasisDestroy(created);
    *basis = NULL;
  }
  return status;
}

void TgBasisDestroy(TgBasis *basis)
{
  if (!basis) return;
  for (int degree = 0; degree < basis->max_degree; degree++) {
    free(basis->operators[degree].times_slope);
    free(basis->operators[degree].start);
    free(basis->operators[degree].target);
    free(basis->operators[degree].h_power);
    free(basis->operators[degree].weight);
  }
  free(basis);
}
