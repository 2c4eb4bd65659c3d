#include "expansion/basis.h"

void TgBasisInitialize(TgBasis *basis)
{
  *basis = (TgBasis){0};
  for (int j = 0; j <= TG_MAX_DEGREE; j++) basis->counts[0][j] = 1;
  for (int k = 1; k <= TG_MAX_DEGREE; k++)
    for (int j = 1; j <= TG_MAX_DEGREE; j++)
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
void TgBasisOperators(const TgBasis *basis, int degree, int index, TgOperators *operators)
{
  TgMonomial phi;
  TgBasisMonomial(basis, degree, index, &phi);
  int before = 0, after = index;
  operators->h_power = operators->count = 0;
  for (int i = 0; i < phi.count; degree -= phi.factors[i++]) {
    const int j = phi.factors[i];
    after -= basis->counts[degree][j - 1];
    /* h d/dx t_j = (j - 1) t_1 t_j + (j + 1) t_(j+1) */
    if (i == 0 || j != phi.factors[i - 1]) {
      operators->target[operators->count] = before + basis->counts[degree + 1][j] + after;
      operators->weight[operators->count++] = 0;
    }
    operators->weight[operators->count - 1] += j + 1;
    operators->h_power += j - 1;
    before += basis->counts[degree + 1][j - 1];
  }
  operators->times_slope = before;
}
