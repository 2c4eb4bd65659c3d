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
#include "surface/level.h"

#include "base/legendre.h"
#include "base/progress.h"
#include "base/vector_clones.h"

enum { N = TG_FILM_DRIVES, FINE_POINTS = 5, COARSE_POINTS = 4, MOST_PANELS = 64, MOST_HALVINGS = 4 };
/* The allowance for quadrature may take this share of the width before the panels are halved. */
static const double QUADRATURE_SHARE = 0.15;
/* With an allowance above this share of an energy, there is no bound. */
static const double UNTRUSTED = 0.15;
static const double ROUND_OFF = 1e-13;
/* Moving a wall by d changes Phi by d times the squared shear there, which in a thin gap is at most 4/3 of 3
 * d/h times the dissipation. The bounds allow this many times the latter. A coarse grid forces its flow
 * through contact, and so overstates the effect; f is therefore chosen by the same measure of the stress. */
static const double ROUNDING_SAFETY = 2;

typedef struct {
  double at[N][N];
} Matrix;

/* What is integrated. The first four are 2 bound + model. Only they are integrated by both rules. */
enum { ENERGIES = 4, SECOND_ORDER = ENERGIES, FAMILIES };
/* Then the flows again, times the shares that the rounding added and took, and Reynolds' stresses times both.
 */
enum {
  ADDED = FAMILIES,
  TAKEN = ADDED + 2,
  SHIFTED = TAKEN + 2,
  FLOW_TAILS,
  MIXED_TAILS,
  STRESS_TAILS,
  PRODUCTS
};
enum { STOKES_FLOWS = TG_SURFACE_STOKES, REYNOLDS_STRESSES = 2, STOKES_STRESSES };

/* One form's solutions, for each drive. */
typedef struct {
  const TgFilmForm *form;
  const double *local[N]; /* or NULL */
  TgFilmTile tile[N];
  TgLanes outputs[N][TG_MOST_OUTPUTS];
} Family;

typedef struct {
  TgLanes at[PRODUCTS][N][N]; /* only the lower triangles, but for the tails */
} Sums;

typedef struct {
  TgFilmLevel *level;
  TgFilmForm second_order;
  Family family[FAMILIES];
  int along[N];
  TgFilmGap *gap;
  TgFilmShift *shift;
  TgLanes (*change)[ENERGIES][N][N]; /* in each cell of a row, from the coarse rule to the fine */
  Sums sums;
  struct {
    Matrix value[PRODUCTS], change[ENERGIES], scatter[ENERGIES];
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

TG_FILM_INLINE void AddTails(Integrals *integrals, const TgFilmGap *gap, const TgLanes *weight)
{
  const Family *const flows = &integrals->family[STOKES_FLOWS], *const stresses =
                                                                    &integrals->family[STOKES_STRESSES];
  TgLanes flow[N][TG_TAIL], stress[N][TG_TAIL], product[3];
  for (int i = 0; i < N; i++) {
    if (!flows->local[i]) continue;
    TgFilmFlowTail(flows->form, flows->outputs[i], flow[i]);
    TgFilmStressTail(stresses->form, gap, &integrals->level->drive[i], stresses->outputs[i], stress[i]);
  }
  for (int i = 0; i < N; i++)
    for (int j = 0; flows->local[i] && j < N; j++) {
      if (!flows->local[j] || integrals->along[i] != integrals->along[j]) continue;
      Dot(TG_TAIL, flow[i], flow[j], &product[0]);
      Dot(TG_TAIL, flow[i], stress[j], &product[1]);
      Dot(TG_TAIL, stress[i], stress[j], &product[2]);
      for (int k = 0; k < 3; k++) integrals->sums.at[FLOW_TAILS + k][i][j] += *weight * product[k];
    }
}

/* One point in each cell of a block. `share` is its weight, and is negative for the coarse rule. */
TG_VECTOR_CLONES static void AddFilmProducts(Integrals *integrals, const TgLanes *terms[FAMILIES][N],
                                             int offset, int block, size_t point, double share)
{
  const TgFilmGap *const gap = &integrals->gap[point];
  const TgFilmShift *const shift = &integrals->shift[point];
  const TgLanes weight = share * gap->h;
  TgLanes(*const sums)[N][N] = integrals->sums.at;
  for (int f = 0; f < (share > 0 ? FAMILIES : ENERGIES); f++) {
    Family *const family = &integrals->family[f];
    const TgFilmForm *const form = family->form;
    for (int i = 0; i < N; i++) {
      if (!family->local[i]) continue;
      form->kernel->forward(form, gap, &integrals->level->drive[i], terms[f][i] + offset, family->outputs[i]);
      for (int j = 0; j <= i; j++) {
        if (!family->local[j] || integrals->along[i] != integrals->along[j]) continue;
        TgLanes product;
        Dot(form->outputs, family->outputs[i], family->outputs[j], &product);
        product *= weight;
        if (f == REYNOLDS_STRESSES && share > 0)
          sums[SHIFTED][i][j] += (shift->added + shift->taken) * product;
        if (i == j && i >= TG_FIRST_SLIDE) product += share * form->couette * gap->inverse;
        if (f < ENERGIES) integrals->change[block][f][i][j] += product;
        if (share < 0) continue;
        sums[f][i][j] += product;
        if (f > STOKES_FLOWS) continue;
        sums[ADDED + f][i][j] += shift->added * product;
        sums[TAKEN + f][i][j] += shift->taken * product;
      }
    }
  }
  if (share > 0 && integrals->family[STOKES_FLOWS].local[0]) AddTails(integrals, gap, &weight);
}

static void AddTile(Integrals *integrals, const TgFilmRule rule[2], double sign, int row, int first)
{
  const int blocks = integrals->level->grid.blocks, count = PetscMin(blocks - first, TG_TILE);
  const TgLanes *terms[FAMILIES][N] = {0};
  for (int qz = 0; qz < rule[1].count; qz++)
    for (int qx = 0; qx < rule[0].count; qx++) {
      for (int k = 0; k < (sign > 0 ? FAMILIES : ENERGIES) * N; k++) {
        Family *const family = &integrals->family[k / N];
        if (!family->local[k % N]) continue;
        if (qx == 0)
          TgFilmTileLoad(&family->tile[k % N], family->local[k % N], row, first, count, &rule[1].taps[qz]);
        terms[k / N][k % N] = TgFilmTileTerms(&family->tile[k % N], count, &rule[0].taps[qx]);
      }
      const size_t point = (size_t)(qz * rule[0].count + qx) * blocks + first;
      for (int b = 0; b < count; b++)
        AddFilmProducts(integrals, terms, b, first + b, point + b,
                        sign * rule[0].weight[qx] * rule[1].weight[qz]);
    }
}

static TgStatus AddRow(Integrals *integrals, const int panels[2], int row)
{
  const TgFilmGrid *const grid = &integrals->level->grid;
  TgStatus status = TG_OK;
  memset(integrals->change, 0, grid->blocks * sizeof *integrals->change);
  memset(&integrals->sums, 0, sizeof integrals->sums);
  for (int k = 0; !status && k < 2 * panels[0] * panels[1]; k++) {
    const bool is_fine = k % 2;
    const int panel[2] = {k / 2 % panels[0], k / 2 / panels[0]};
    TgFilmRule rule[2];
    for (int a = 0; a < 2; a++)
      TgFilmRuleInit(&grid->axis[a], is_fine ? FINE_POINTS : COARSE_POINTS, panel[a], panels[a], &rule[a]);
    status = TgFilmSampleRow(grid, integrals->level->walls, rule, row, integrals->gap,
                             is_fine ? integrals->shift : NULL);
    for (int first = 0; !status && first < grid->blocks; first += TG_TILE)
      AddTile(integrals, rule, is_fine ? 1 : -1, row, first);
    if (!status) status = TgProgressPoll();
  }
  const double cells = (double)grid->axis[0].cells * grid->axis[1].cells;
  for (int k = 0; k < PRODUCTS * N * N * TG_LANES; k++) {
    const int lane = k % TG_LANES, j = k / TG_LANES % N, i = k / TG_LANES / N % N, p = k / TG_LANES / N / N;
    integrals->total.value[p].at[i][j] += integrals->sums.at[p][i][j][lane] / cells;
    for (int b = 0; p < ENERGIES && j <= i && integrals->family[p].local[i] && b < grid->blocks; b++) {
      const double change = integrals->change[b][p][i][j][lane] / cells;
      integrals->total.change[p].at[i][j] += change;
      integrals->total.scatter[p].at[i][j] += change * change;
    }
  }
  return status;
}

static PetscErrorCode Integrate(Integrals *integrals, const int panels[2])
{
  TgFilmLevel *const level = integrals->level;
  PetscFunctionBeginUser;
  memset(&integrals->total, 0, sizeof integrals->total);
  for (int row = 0; !level->status && row < level->grid.rows; row++)
    level->status = AddRow(integrals, panels, row);
  level->status = TgAgree(level->grid.comm, level->status);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &integrals->total, sizeof integrals->total / sizeof(double),
                             MPI_DOUBLE, MPI_SUM, level->grid.comm));
  for (int p = 0; p < FLOW_TAILS; p++)
    for (int i = 0; i < N; i++)
      for (int j = 0; j < i; j++) integrals->total.value[p].at[j][i] = integrals->total.value[p].at[i][j];
  PetscFunctionReturn(PETSC_SUCCESS);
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
      const int a = PetscMax(i, j), b = PetscMin(i, j);
      const double doubt = 2 * fabs(integrals->total.change[energy].at[a][b]) +
                           2 * sqrt(integrals->total.scatter[energy].at[a][b]);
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

/* From the drives' directions to x and z. */
static Matrix ToAxes(const TgFilmLevel *level, const Matrix *Phi)
{
  Matrix T = {.at[2][2] = 1, .at[3][3] = 1};
  for (int k = 0; k < 2; k++) memcpy(T.at[k], level->drive[k].mean, sizeof level->drive[k].mean);
  return Transform(Phi, &T);
}

static TgSurfaceLaw ToLaw(const TgFilmLevel *level, const Matrix *Phi)
{
  const bool slides = level->is_driven[TG_FIRST_SLIDE];
  TgSurfaceLaw law;
  for (int i = 0; i < 2; i++)
    for (int j = 0; j < 2; j++) {
      law.K[i][j] = Phi->at[i][j];
      law.dragged[i][j] = slides ? Phi->at[i][TG_FIRST_SLIDE + j] : NAN;
      law.drag[i][j] = slides ? Phi->at[TG_FIRST_SLIDE + i][TG_FIRST_SLIDE + j] : NAN;
    }
  return law;
}

/* If 0 <= X <= W as matrices, X_ij is within sqrt(W_ii W_jj)/2 of W_ij/2. */
static TgSurfaceEnclosure Enclose(const TgFilmLevel *level, const Matrix *lower, const Matrix *upper)
{
  const Matrix least = ToAxes(level, lower), W = Sum(ToAxes(level, upper), -1, least);
  const bool is_orthogonal = level->grid.axis[0].mirrored || level->grid.axis[1].mirrored;
  Matrix middle = Sum(least, 0.5, W), radius = {0};
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++)
      radius.at[i][j] = is_orthogonal && i % 2 != j % 2 ? 0 : sqrt(fabs(W.at[i][i] * W.at[j][j])) / 2;
  Matrix lo = Sum(middle, -1, radius);
  const Matrix hi = Sum(middle, 1, radius);
  for (int k = 0; k < 2; k++) {
    lo.at[k][k] = fmax(lo.at[k][k], 0);
    middle.at[k][k] = (lo.at[k][k] + hi.at[k][k]) / 2;
  }
  return (TgSurfaceEnclosure){ToLaw(level, &middle), ToLaw(level, &lo), ToLaw(level, &hi)};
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

/* Row k has the share of flow k in the flow that each drive g causes. */
static Matrix FlowsOfDrives(const Matrix *Phi)
{
  Matrix flows = {.at[2][2] = 1, .at[3][3] = 1};
  for (int k = 0; k < TG_FIRST_SLIDE; k++) memcpy(flows.at[k], Phi->at[k], sizeof flows.at[k]);
  return flows;
}

/* On the diagonal: the squared difference of the tails of each drive's flow and stress. */
static Matrix TailMisfits(const Matrix *value, const Matrix *Phi)
{
  const Matrix flows = FlowsOfDrives(Phi);
  Matrix misfits = Sum(Transform(&value[FLOW_TAILS], &flows), 1, value[STRESS_TAILS]);
  for (int g = 0; g < N; g++)
    for (int k = 0; k < N; k++) misfits.at[g][g] -= 2 * flows.at[k][g] * value[MIXED_TAILS].at[k][g];
  return misfits;
}

static void ConcludeModel(const Integrals *integrals, TgSurfaceModel model, TgFilmBounds *bounds)
{
  const TgFilmLevel *const level = integrals->level;
  const int directions = level->walls->survey.directions;
  const Matrix *const value = integrals->total.value, *const D = &value[model], *const U = &value[2 + model];
  const Matrix wide_D = Widened(integrals, model), wide_U = Widened(integrals, 2 + model);
  const double doubt = Share(level, Sum(wide_D, -1, *D), D) + Share(level, Sum(wide_U, -1, *U), U);
  const Matrix Phi = LowerBound(*D, directions), flows = FlowsOfDrives(&Phi);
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
  if (model == TG_SURFACE_STOKES) {
    bounds->across = Share(level, TailMisfits(value, &Phi), U);
    return;
  }
  const Matrix second = Transform(&value[SECOND_ORDER], &flows);
  const Matrix term = Sum((Matrix){0}, -pow(level->walls->problem.eps, -2), ToAxes(level, &second));
  bounds->second = ToLaw(level, &term);
}

static void Conclude(const Integrals *integrals, TgFilmBounds *bounds)
{
  const Matrix *const value = integrals->total.value;
  const bool has_stokes = integrals->family[STOKES_FLOWS].local[0];
  const Matrix *const U = &value[has_stokes ? STOKES_STRESSES : REYNOLDS_STRESSES];
  *bounds = (TgFilmBounds){.rounding = ROUNDING_SAFETY * Share(integrals->level, value[SHIFTED], U)};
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
  for (int i = 0; i < 2; i++)
    for (int j = 0; j < 2; j++) {
      law->hi.K[i][j] = law->hi.dragged[i][j] = law->hi.drag[i][j] = INFINITY;
      law->lo.dragged[i][j] = law->lo.drag[i][j] = -INFINITY;
      law->lo.K[i][j] = i == j ? 0 : -INFINITY;
    }
}

/* The squared fourth differences of field 0 along each axis, in this rank's rows. */
static void AddRoughness(const TgFilmGrid *grid, const TgFilmForm *form, const double *local,
                         double roughness[2])
{
  const ptrdiff_t length = (ptrdiff_t)form->fields * grid->pitch;
  for (int a = 0; a < (grid->halo ? 2 : 1); a++)
    for (int row = grid->halo; row < grid->halo + grid->rows; row++)
      for (int i = 0; i < grid->axis[0].cells; i++) {
        const double *const c = local + row * length + TG_HALO + i;
        const ptrdiff_t next = a ? length : 1;
        const double slope =
            (c[-2 * next] - 4 * c[-next] + 6 * c[0] - 4 * c[next] + c[2 * next]) / grid->axis[a].step;
        roughness[a] += slope * slope;
      }
}

static PetscErrorCode Blame(const Integrals *integrals, double blame[2])
{
  const TgFilmGrid *const grid = &integrals->level->grid;
  PetscFunctionBeginUser;
  for (int f = STOKES_FLOWS; f <= STOKES_STRESSES; f += 2) {
    const Family *const family = &integrals->family[f];
    double roughness[2] = {0};
    for (int k = 0; k < TG_FIRST_SLIDE; k++)
      if (family->local[k]) AddRoughness(grid, family->form, family->local[k], roughness);
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, roughness, 2, MPI_DOUBLE, MPI_SUM, grid->comm));
    for (int a = 0; a < 2; a++) blame[a] = fmax(blame[a], roughness[a] / (roughness[0] + roughness[1]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode IntegrateUntilSure(Integrals *integrals, double tolerance, TgFilmBounds *bounds)
{
  TgFilmLevel *const level = integrals->level;
  const size_t points = (size_t)FINE_POINTS * (level->grid.halo ? FINE_POINTS : 1) * level->grid.blocks;
  int panels[2] = {CountPanels(level, 0), CountPanels(level, 1)};
  PetscFunctionBeginUser;
  PetscCall(PetscMalloc3(points, &integrals->gap, points, &integrals->shift, level->grid.blocks,
                         &integrals->change));
  for (int k = 0; k < FAMILIES * N; k++) {
    Family *const family = &integrals->family[k / N];
    const int energy = k / N == SECOND_ORDER ? 0 : k / N;
    Vec solution = level->solution[energy / 2][energy % 2][k % N];
    family->form = k / N == SECOND_ORDER ? &integrals->second_order : &level->form[energy / 2][energy % 2];
    if (!solution) continue;
    PetscCall(TgFilmTileCreate(&level->grid, family->form, &family->tile[k % N]));
    PetscCall(VecGetArrayRead(solution, &family->local[k % N]));
  }
  for (int halvings = 0; !level->status; halvings++) {
    PetscCall(Integrate(integrals, panels));
    Conclude(integrals, bounds);
    const double width = fmax(fmin(bounds->width[TG_SURFACE_STOKES], 1), tolerance);
    if (bounds->quadrature <= QUADRATURE_SHARE * width || halvings == MOST_HALVINGS) break;
    for (int a = 0; a < 2; a++) panels[a] *= level->walls->survey.varies[a] ? 2 : 1;
  }
  for (int model = 0; bounds->quadrature > UNTRUSTED && model < TG_SURFACE_MODELS; model++) {
    Disown(&bounds->law[model]);
    bounds->width[model] = 2;
  }
  PetscCall(Blame(integrals, bounds->blame));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TgFilmLevelBounds(TgFilmLevel *level, double tolerance, TgFilmBounds *bounds)
{
  Integrals *integrals = NULL;
  PetscFunctionBeginUser;
  PetscCall(PetscNew(&integrals));
  integrals->level = level;
  TgFilmSecondOrderForm(level->walls->problem.slider, &integrals->second_order);
  for (int k = 0; k < N; k++) integrals->along[k] = TgFilmAlong(level, k);
  const PetscErrorCode code = IntegrateUntilSure(integrals, tolerance, bounds);
  for (int k = 0; k < FAMILIES * N; k++) {
    Family *const family = &integrals->family[k / N];
    const int energy = k / N == SECOND_ORDER ? 0 : k / N;
    if (family->local[k % N])
      PetscCall(VecRestoreArrayRead(level->solution[energy / 2][energy % 2][k % N], &family->local[k % N]));
    TgFilmTileDestroy(&family->tile[k % N]);
  }
  PetscCall(PetscFree3(integrals->gap, integrals->shift, integrals->change));
  PetscCall(PetscFree(integrals));
  PetscFunctionReturn(code);
}
