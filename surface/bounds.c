/* Write the law as one symmetric matrix over the drive g = (dp, V),
 *
 *     Phi = [K, dragged; dragged^T, drag].
 *
 * With D for the products of the flows, whose drive is (q, V), and U for those of the stresses,
 *
 *     the largest over q of 2 dp . q - (q, V) . D (q, V)   <=   g . Phi g   <=   g . U g.
 *
 * That holds for any fields, however they were found, but only for exact integrals. So the products are
 * integrated here by two Gauss rules on panels that resolve the walls, and widened by the rules' difference.
 */
#include "base/hardware.h"
#include "base/legendre.h"
#include "surface/film.h"

enum {
  N = TG_SURFACE_DRIVES,
  FINE_POINTS = TG_MOST_POINTS,
  COARSE_POINTS = 4,
  MOST_PANELS = 64,
  MOST_HALVINGS = 4
};
/* The allowance for quadrature may take this share of the width before the panels are halved. */
static const double QUADRATURE_SHARE = 0.15;
/* With an allowance above this share of an energy, there is no bound. */
static const double UNTRUSTED = 0.15;
static const double ROUND_OFF = 1e-13;
/* Moving a wall by d changes Phi by d times the squared shear there, which in a thin gap is at most 4/3 of 3
 * d/h times the dissipation. The bounds allow this many times the latter. A coarse grid forces its flow
 * through contact, and so overstates the effect; f is therefore chosen by the same measure of the stress. */
static const double ROUNDING_SAFETY = 2;

typedef TgSurfaceLaw Matrix;

/* What is integrated: each family's energy, by both rules; the term in eps^2 of Reynolds' flows; each of
 * these times the shares that the rounding added, and took; and the products of the tails. */
enum { SECOND_ORDER = TG_FILM_FAMILIES, FORMS, ADDED = FORMS, TAKEN = ADDED + FORMS };
enum { FLOW_TAILS = TAKEN + FORMS, MIXED_TAILS, STRESS_TAILS, PRODUCTS };
enum { STOKES_FLOWS = TG_FLOWS + TG_SURFACE_STOKES, STOKES_STRESSES = TG_STRESSES + TG_SURFACE_STOKES };

typedef struct {
  const TgFilmLevel *level;
  TgFilmForm form[FORMS];
  TgLanes *terms[FORMS][N]; /* or NULL, where there is no solution */
  TgLanes outputs[FORMS][N][TG_MOST_OUTPUTS];
  /* In one row: */
  TgFilmGap *gap;
  TgFilmShift *shift;
  TgLanes (*change)[TG_FILM_FAMILIES][N][N]; /* in each cell, from the coarse rule to the fine */
  TgLanes sums[PRODUCTS][N][N];              /* only the lower triangles, but for the tails */
  struct {
    Matrix value[PRODUCTS], change[TG_FILM_FAMILIES], scatter[TG_FILM_FAMILIES];
  } total;
} Integrals;

/* ---- The products ---- */

TG_FILM_INLINE void Dot(int count, const TgLanes *a, const TgLanes *b, TgLanes *sum)
{
  TgLanes even = {0}, odd = {0};
  for (int k = 0; k + 1 < count; k += 2) {
    even += a[k] * b[k];
    odd += a[k + 1] * b[k + 1];
  }
  *sum = count % 2 ? even + odd + a[count - 1] * b[count - 1] : even + odd;
}

/* Whether drives i and j of a form both have solutions, which are not orthogonal by symmetry. */
TG_FILM_INLINE bool IsPair(const Integrals *integrals, int f, int i, int j)
{
  return integrals->terms[f][i] && integrals->terms[f][j] &&
         integrals->level->along[i] == integrals->level->along[j];
}

TG_FILM_INLINE void AddTails(Integrals *integrals, const TgLanes *weight)
{
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++)
      for (int p = FLOW_TAILS; p <= STRESS_TAILS && IsPair(integrals, STOKES_FLOWS, i, j); p++) {
        const int left = p == STRESS_TAILS ? STOKES_STRESSES : STOKES_FLOWS;
        const int right = p == FLOW_TAILS ? STOKES_FLOWS : STOKES_STRESSES;
        TgLanes product;
        Dot(p == FLOW_TAILS ? 5 : 2, integrals->outputs[left][i] + integrals->form[left].tail,
            integrals->outputs[right][j] + integrals->form[right].tail, &product);
        integrals->sums[p][i][j] += *weight * product;
      }
}

/* One point in each cell of a block, whose terms start at `offset`. `share` is its weight, and is negative
 * for the coarse rule. */
TG_VECTOR_CLONES static void AddFilmProducts(Integrals *integrals, int offset, int block, size_t point,
                                             double share)
{
  const TgFilmGap *const gap = &integrals->gap[point];
  const TgLanes weight = share * gap->h;
  for (int f = 0; f < (share > 0 ? FORMS : TG_FILM_FAMILIES); f++) {
    const TgFilmForm *const form = &integrals->form[f];
    for (int i = 0; i < N; i++) {
      if (!integrals->terms[f][i]) continue;
      form->forward(form, gap, &integrals->level->drive[i], integrals->terms[f][i] + offset,
                    integrals->outputs[f][i]);
      for (int j = 0; j <= i; j++) {
        if (!IsPair(integrals, f, i, j)) continue;
        TgLanes product;
        Dot(form->outputs, integrals->outputs[f][i], integrals->outputs[f][j], &product);
        const TgLanes energy =
            weight * product + (i == j && i >= TG_FIRST_SLIDE) * share * form->couette * gap->inverse;
        if (f < TG_FILM_FAMILIES) integrals->change[block][f][i][j] += energy;
        if (share < 0) continue;
        integrals->sums[f][i][j] += energy;
        integrals->sums[ADDED + f][i][j] += integrals->shift[point].added * weight * product;
        integrals->sums[TAKEN + f][i][j] += integrals->shift[point].taken * weight * product;
      }
    }
  }
  if (share > 0) AddTails(integrals, &weight);
}

/* One panel in each cell of a row, by one rule. */
static TgStatus AddPanel(Integrals *integrals, const TgFilmRule rule[2], bool is_fine, int row)
{
  const TgFilmLevel *const level = integrals->level;
  const TgFilmGrid *const grid = &level->grid;
  const TgStatus status =
      TgFilmSampleRow(grid, level->walls, rule, row, integrals->gap, is_fine ? integrals->shift : NULL);
  for (int first = 0; !status && first < grid->blocks; first += TG_TILE)
    for (int qz = 0; qz < rule[1].count; qz++) {
      for (int f = 0; f < (is_fine ? FORMS : TG_FILM_FAMILIES); f++)
        for (int i = 0; i < N; i++)
          if (integrals->terms[f][i])
            TgFilmFindTerms(grid, &integrals->form[f], level->solution[f % SECOND_ORDER][i], row, first, rule,
                            qz, integrals->terms[f][i]);
      for (int qx = 0; qx < rule[0].count; qx++)
        for (int block = first; block < PetscMin(first + TG_TILE, grid->blocks); block++)
          AddFilmProducts(integrals, qx * TG_TILE + block - first, block,
                          (size_t)(qz * rule[0].count + qx) * grid->blocks + block,
                          (is_fine ? 1 : -1) * rule[0].weight[qx] * rule[1].weight[qz]);
    }
  return status ? status : TgProgressPoll();
}

static TgStatus AddRow(Integrals *integrals, const int panels[2], int row)
{
  const TgFilmGrid *const grid = &integrals->level->grid;
  TgStatus status = TG_OK;
  memset(integrals->change, 0, grid->blocks * sizeof *integrals->change);
  memset(integrals->sums, 0, sizeof integrals->sums);
  for (int k = 0; !status && k < 2 * panels[0] * panels[1]; k++) {
    const bool is_fine = k % 2;
    const int panel[2] = {k / 2 % panels[0], k / 2 / panels[0]};
    TgFilmRule rule[2];
    for (int a = 0; a < 2; a++)
      TgFilmRuleInit(&grid->axis[a], is_fine ? FINE_POINTS : COARSE_POINTS, panel[a], panels[a], &rule[a]);
    status = AddPanel(integrals, rule, is_fine, row);
  }
  const double cells = (double)grid->axis[0].cells * grid->axis[1].cells;
  for (int k = 0; k < PRODUCTS * N * N * TG_LANES; k++) {
    const int lane = k % TG_LANES, j = k / TG_LANES % N, i = k / TG_LANES / N % N, p = k / TG_LANES / N / N;
    const int high = p < FLOW_TAILS ? PetscMax(i, j) : i, low = i + j - high;
    integrals->total.value[p].at[i][j] += integrals->sums[p][high][low][lane] / cells;
    for (int b = 0; p < TG_FILM_FAMILIES && IsPair(integrals, p, i, j) && b < grid->blocks; b++) {
      const double change = integrals->change[b][p][high][low][lane] / cells;
      integrals->total.change[p].at[i][j] += change;
      integrals->total.scatter[p].at[i][j] += change * change;
    }
  }
  return status;
}

static TgStatus Integrate(Integrals *integrals, const int panels[2])
{
  const TgFilmGrid *const grid = &integrals->level->grid;
  TgStatus status = TG_OK;
  memset(&integrals->total, 0, sizeof integrals->total);
  const int stride =
      1 + (int)(TG_CELLS_WORTH_A_REPORT / ((double)grid->axis[0].cells * panels[0] * panels[1]));
  for (int row = 1; !status && row <= grid->rows; row++) {
    status = AddRow(integrals, panels, row - 1);
    if (!status && row % stride == 0)
      status = TgProgressReport("integrated %d of %d rows of cells", row, grid->rows);
  }
  MPI_Allreduce(MPI_IN_PLACE, &integrals->total, sizeof integrals->total / sizeof(double), MPI_DOUBLE,
                MPI_SUM, grid->comm);
  return TgAgree(grid->comm, status);
}

/* ---- From products to bounds ---- */

static Matrix Sum(Matrix a, double factor, Matrix b)
{
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) a.at[i][j] += factor * b.at[i][j];
  return a;
}

/* T^T A T */
static Matrix Transform(const Matrix *A, const Matrix *T)
{
  Matrix B = {0};
  for (int i = 0; i < N * N; i++)
    for (int j = 0; j < N * N; j++)
      B.at[i / N][i % N] += T->at[j / N][i / N] * A->at[j / N][j % N] * T->at[j % N][i % N];
  return B;
}

/* A matrix that is at least the exact products. An entry may be off by twice the rules' difference, plus
 * twice what the cells' differences would come to with random signs, in case they cancel by chance. */
static Matrix Widened(const Integrals *integrals, int energy)
{
  const Matrix *const value = &integrals->total.value[energy];
  Matrix widened = *value;
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) {
      if (value->at[i][i] == 0 || value->at[j][j] == 0) continue;
      const double doubt = 2 * fabs(integrals->total.change[energy].at[i][j]) +
                           2 * sqrt(integrals->total.scatter[energy].at[i][j]);
      widened.at[i][i] +=
          doubt * sqrt(fabs(value->at[i][i] / value->at[j][j])) + ROUND_OFF * fabs(value->at[i][i]);
    }
  return widened;
}

/* The lower bound of Phi that D gives: Gauss-Jordan steps trade each flux for its dp. */
static Matrix LowerBound(Matrix D, int directions)
{
  for (int k = 0; k < directions; k++) {
    const Matrix before = D;
    const double pivot = before.at[k][k];
    for (int i = 0; i < N; i++)
      for (int j = 0; j < N; j++)
        D.at[i][j] = i == k && j == k   ? -1 / pivot
                     : i == k || j == k ? before.at[i][j] / pivot
                                        : before.at[i][j] - before.at[i][k] * before.at[k][j] / pivot;
  }
  return Sum((Matrix){0}, -1, D);
}

/* From the drives' directions to x and z, with NaN for sliding that was not solved. */
static Matrix ToAxes(const TgFilmLevel *level, const Matrix *Phi)
{
  Matrix T = {.at[2][2] = 1, .at[3][3] = 1};
  for (int k = 0; k < 2; k++) memcpy(T.at[k], level->drive[k].mean, sizeof level->drive[k].mean);
  Matrix law = Transform(Phi, &T);
  for (int i = 0; i < N && !level->is_driven[TG_FIRST_SLIDE]; i++)
    for (int j = TG_FIRST_SLIDE; j < N; j++) law.at[i][j] = law.at[j][i] = NAN;
  return law;
}

/* If 0 <= X <= W as matrices, X_ij is within sqrt(W_ii W_jj)/2 of W_ij/2. */
static TgSurfaceEnclosure Enclose(const TgFilmLevel *level, const Matrix *lower, const Matrix *upper)
{
  const Matrix least = ToAxes(level, lower), W = Sum(ToAxes(level, upper), -1, least);
  TgSurfaceEnclosure law = {.value = Sum(least, 0.5, W)};
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) {
      const double radius = level->has_mirror && i % 2 != j % 2 ? 0 : sqrt(fabs(W.at[i][i] * W.at[j][j])) / 2;
      law.lo.at[i][j] = law.value.at[i][j] - radius;
      law.hi.at[i][j] = law.value.at[i][j] + radius;
    }
  for (int k = 0; k < TG_FIRST_SLIDE; k++) {
    law.lo.at[k][k] = fmax(law.lo.at[k][k], 0);
    law.value.at[k][k] = (law.lo.at[k][k] + law.hi.at[k][k]) / 2;
  }
  return law;
}

/* The largest share that a matrix has of Phi, on the diagonal. */
static double Share(const TgFilmLevel *level, Matrix part, const Matrix *Phi)
{
  double share = 0;
  for (int k = 0; k < N; k++)
    if (level->is_driven[k]) {
      const double ratio = fabs(part.at[k][k] / Phi->at[k][k]);
      share = ratio <= share ? share : ratio;
    }
  return share;
}

/* On the diagonal: the squared difference of the tails of each drive's flow and stress. */
static Matrix TailMisfits(const Matrix *value, const Matrix *flows)
{
  Matrix misfits = Sum(Transform(&value[FLOW_TAILS], flows), 1, value[STRESS_TAILS]);
  for (int g = 0; g < N; g++)
    for (int k = 0; k < N; k++) misfits.at[g][g] -= 2 * flows->at[k][g] * value[MIXED_TAILS].at[k][g];
  return misfits;
}

static void ConcludeModel(const Integrals *integrals, TgSurfaceModel model, TgFilmBounds *bounds)
{
  const TgFilmLevel *const level = integrals->level;
  const int directions = level->walls->survey.directions;
  const Matrix *const value = integrals->total.value, *const D = &value[model],
                      *const U = &value[TG_STRESSES + model];
  const Matrix wide_D = Widened(integrals, model), wide_U = Widened(integrals, TG_STRESSES + model);
  const double doubt = Share(level, Sum(wide_D, -1, *D), D) + Share(level, Sum(wide_U, -1, *U), U);
  /* Row k has the share of flow k in the flow that each drive causes. */
  Matrix flows = LowerBound(*D, directions);
  for (int k = TG_FIRST_SLIDE; k < N; k++)
    for (int g = 0; g < N; g++) flows.at[k][g] = k == g;
  const Matrix lower =
      Sum(LowerBound(wide_D, directions), -ROUNDING_SAFETY, Transform(&value[ADDED + model], &flows));
  const Matrix upper = Sum(wide_U, ROUNDING_SAFETY, Transform(&value[TAKEN + model], &flows));
  const Matrix width = Sum(upper, -1, lower);
  Matrix middle = Sum(lower, 0.5, width);
  for (int k = 0; k < TG_FIRST_SLIDE; k++)
    middle.at[k][k] = fmax(middle.at[k][k], width.at[k][k] / 2); /* K >= 0 */
  bounds->law[model] = Enclose(level, &lower, &upper);
  bounds->width[model] = Share(level, width, &middle);
  bounds->quadrature = fmax(bounds->quadrature, doubt);
  if (model == TG_SURFACE_STOKES) bounds->across = Share(level, TailMisfits(value, &flows), U);
  else {
    const Matrix second = Transform(&value[SECOND_ORDER], &flows);
    bounds->second = Sum((Matrix){0}, -pow(level->walls->problem.eps, -2), ToAxes(level, &second));
  }
}

static void Conclude(const Integrals *integrals, TgFilmBounds *bounds)
{
  const Matrix *const value = integrals->total.value;
  const bool has_stokes = integrals->terms[STOKES_FLOWS][0];
  const Matrix shifted = Sum(value[ADDED + TG_STRESSES], 1, value[TAKEN + TG_STRESSES]);
  *bounds = (TgFilmBounds){.rounding = ROUNDING_SAFETY *
                                       Share(integrals->level, shifted, &value[TG_STRESSES + has_stokes])};
  for (int model = 0; has_stokes && model < TG_SURFACE_MODELS; model++)
    ConcludeModel(integrals, model, bounds);
}

/* ---- The passes ---- */

/* Enough to see the walls' finest feature, their tightest throat, and the band in which they are rounded. */
static int CountPanels(const TgFilmLevel *level, int axis)
{
  const TgFilmWalls *const walls = level->walls;
  const TgFilmSurvey *const survey = &walls->survey;
  if (!survey->varies[axis]) return 1;
  const double curvature = 2 * TG_PI * survey->waves[axis] * survey->slope[axis],
               cells = level->grid.axis[axis].cells;
  const double for_throat = sqrt(curvature / fmax(survey->least_gap, walls->rounding)) / 2;
  const bool has_band =
      walls->problem.formulas.has_kinks || (walls->has_floor && survey->least_gap < 2 * walls->rounding);
  const double for_band = has_band ? survey->slope[axis] / (4 * walls->rounding) : 0;
  return (int)ceil(fmax(survey->panels[axis] / cells, fmin(fmax(for_throat, for_band) / cells, MOST_PANELS)));
}

/* Rules that are far apart may both have missed most of an integral. */
static void Disown(TgSurfaceEnclosure *law)
{
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) {
      law->lo.at[i][j] = i == j && i < TG_FIRST_SLIDE ? 0 : -INFINITY;
      law->hi.at[i][j] = INFINITY;
    }
}

/* Raises each axis' blame to its share in the squared fourth differences of a family's field 0. */
static void Blame(const TgFilmLevel *level, int family, double blame[2])
{
  const TgFilmGrid *const grid = &level->grid;
  const ptrdiff_t length = (ptrdiff_t)level->form[family].fields * grid->pitch;
  double roughness[2] = {0};
  for (int k = 0; k < TG_FIRST_SLIDE && level->solution[family][k]; k++)
    for (int row = grid->halo; row < grid->halo + grid->rows; row++)
      for (int i = 0; i < grid->axis[0].cells; i++)
        for (int a = 0; a < (grid->halo ? 2 : 1); a++) {
          const double *const c = level->solution[family][k] + row * length + TG_HALO + i;
          const ptrdiff_t next = a ? length : 1;
          const double difference = c[-2 * next] - 4 * c[-next] + 6 * c[0] - 4 * c[next] + c[2 * next];
          roughness[a] += pow(difference / grid->axis[a].step, 2);
        }
  MPI_Allreduce(MPI_IN_PLACE, roughness, 2, MPI_DOUBLE, MPI_SUM, grid->comm);
  for (int a = 0; a < 2; a++) blame[a] = fmax(blame[a], roughness[a] / (roughness[0] + roughness[1]));
}

static TgStatus IntegrateUntilSure(Integrals *integrals, double tolerance, TgFilmBounds *bounds)
{
  const TgFilmLevel *const level = integrals->level;
  int panels[2] = {CountPanels(level, 0), CountPanels(level, 1)};
  for (int halvings = 0; halvings <= MOST_HALVINGS; halvings++) {
    const TgStatus status = Integrate(integrals, panels);
    if (status) return status;
    Conclude(integrals, bounds);
    if (bounds->quadrature <= QUADRATURE_SHARE * fmax(fmin(bounds->width[TG_SURFACE_STOKES], 1), tolerance))
      break;
    for (int a = 0; a < 2; a++) panels[a] *= level->walls->survey.varies[a] ? 2 : 1;
  }
  for (int model = 0; bounds->quadrature > UNTRUSTED && model < TG_SURFACE_MODELS; model++) {
    Disown(&bounds->law[model]);
    bounds->width[model] = 2;
  }
  Blame(level, STOKES_FLOWS, bounds->blame);
  Blame(level, STOKES_STRESSES, bounds->blame);
  return TG_OK;
}

TgStatus TgFilmLevelBounds(const TgFilmLevel *level, double tolerance, TgFilmBounds *bounds)
{
  const size_t points = (size_t)FINE_POINTS * (level->grid.halo ? FINE_POINTS : 1) * level->grid.blocks;
  Integrals *const integrals = calloc(1, sizeof *integrals);
  if (!integrals) return TgAgree(level->grid.comm, TgOutOfMemory());
  integrals->level = level;
  memcpy(integrals->form, level->form, sizeof level->form);
  TgFilmSecondOrderForm(level->form->side, &integrals->form[SECOND_ORDER]);
  integrals->gap = malloc(points * sizeof *integrals->gap);
  integrals->shift = malloc(points * sizeof *integrals->shift);
  integrals->change = malloc(level->grid.blocks * sizeof *integrals->change);
  bool has_room = integrals->gap && integrals->shift && integrals->change;
  for (int f = 0; f < FORMS; f++)
    for (int i = 0; i < N && has_room; i++)
      if (level->solution[f % SECOND_ORDER][i])
        has_room = (integrals->terms[f][i] = TgFilmAllocateTerms(&integrals->form[f])) != NULL;
  TgStatus status = TgAgree(level->grid.comm, has_room ? TG_OK : TgOutOfMemory());
  if (!status) status = IntegrateUntilSure(integrals, tolerance, bounds);
  for (int k = 0; k < FORMS * N; k++) TgFreeAligned(integrals->terms[k / N][k % N]);
  free(integrals->gap);
  free(integrals->shift);
  free(integrals->change);
  free(integrals);
  return status;
}
