/* With U the sum of the walls' speeds, a full film that carries the flux Q has
 *
 *   p_x = 6 U/h^2 - 12 Q/h^3.
 *
 * For a trial Q, that is integrated upstream from the outlet, and p is never let below the cavitation
 * pressure. Where p is held, the liquid fills 2 Q/(U h) of the gap, and bears that share of the shear. The
 * inlet's pressure rises with |Q|, so bisection finds the flux that meets it. Pressures are above ambient.
 */
#include "validate/flow/cavitation.h"

#include <math.h>
#include <stdlib.h>

#include "base/legendre.h"
#include "expansion/series.h"

/* Cells are so short that p_x changes its sign at most once in each, or else stays near zero there. */
enum { LEAST_CELLS = 128, CELLS_PER_SPAN = 4, NODES = 10, HALVINGS = 52, PIECES_PER_CELL = 4 };

/* The integrals of 1/h^2 and 1/h^3. */
typedef struct {
  double second, third;
} Moments;

/* A stretch between two x on which h is smooth. The sliding drags the fluid from `up` to `down`. */
typedef struct {
  double down, up;
  Moments moments; /* from down to up */
} Cell;

/* A part of a cell that is all full, or all cavity. */
typedef struct {
  double down, up;
  double p, p_reynolds; /* at down */
  bool is_held;
} Piece;

typedef struct {
  const TgChannel *channel;
  TgQuantities reynolds;
  double U, floor, inlet, outlet; /* the last three are pressures */
  double points[NODES], weights[NODES];
  int cell_count, piece_count;
  Cell *cells; /* from the outlet to the inlet */
  double Q;
  Piece *pieces;
} Film;

static double Gap(const Film *film, double x)
{
  double h;
  TgCurveTaylor(film->channel->gap, x, 1, &h);
  return h;
}

static Cell CellBetween(const Film *film, double down, double up)
{
  Cell cell = {down, up, {0, 0}};
  for (int node = 0; node < NODES; node++) {
    const double h = Gap(film, down + (up - down) * film->points[node]);
    cell.moments.second += (up - down) * film->weights[node] / (h * h);
    cell.moments.third += (up - down) * film->weights[node] / (h * h * h);
  }
  return cell;
}

/* Of a full film's pressure, from down to up. */
static double Rise(const Film *film, double Q, Cell cell)
{
  return 6 * film->U * cell.moments.second - 12 * Q * cell.moments.third;
}

/* Below 1 where a full film's pressure falls upstream. */
static double Fill(const Film *film, double x)
{
  return 2 * film->Q / (film->U * Gap(film, x));
}

/* ---- The march ---- */

/* The next piece starts with the pressures that this one ends with. */
static void AddPiece(Film *film, Cell cell, bool is_held)
{
  if (cell.down == cell.up) return;
  Piece *const piece = &film->pieces[film->piece_count++];
  *piece = (Piece){cell.down, cell.up, piece->p, piece->p_reynolds, is_held};
  piece[1].p = is_held ? film->floor : piece->p + Rise(film, film->Q, cell);
  piece[1].p_reynolds = piece->p_reynolds + Rise(film, film->reynolds.Q, cell);
}

/* Over a cell in which a full film's pressure only rises, or only falls. */
static void Cross(Film *film, Cell cell)
{
  const double room = film->pieces[film->piece_count].p - film->floor;
  if (room + Rise(film, film->Q, cell) >= 0) AddPiece(film, cell, false);
  else if (room <= 0) AddPiece(film, cell, true);
  else {
    double full = cell.down, held = cell.up;
    for (int step = 0; step < HALVINGS; step++) {
      const double middle = (full + held) / 2;
      *(room + Rise(film, film->Q, CellBetween(film, cell.down, middle)) >= 0 ? &full : &held) = middle;
    }
    AddPiece(film, CellBetween(film, cell.down, full), false);
    AddPiece(film, CellBetween(film, full, cell.up), true);
  }
}

/* Splits the cell where p_x changes its sign. Its ends may be steps, so h is taken just within them. */
static void CrossCell(Film *film, Cell cell)
{
  const double inset = copysign(TG_SAME_PLACE, cell.up - cell.down);
  double near = cell.down + inset, far = cell.up - inset;
  const bool falls = Fill(film, near) < 1;
  if (falls != (Fill(film, far) < 1)) {
    for (int step = 0; step < HALVINGS; step++) {
      const double middle = (near + far) / 2;
      *((Fill(film, middle) < 1) == falls ? &near : &far) = middle;
    }
    Cross(film, CellBetween(film, cell.down, near));
    cell = CellBetween(film, near, cell.up);
  }
  Cross(film, cell);
}

/* Sets the pieces for that flux, and returns the inlet's pressure. */
static double March(Film *film, double Q)
{
  film->Q = Q;
  film->piece_count = 0;
  film->pieces->p = film->pieces->p_reynolds = film->outlet;
  for (int i = 0; i < film->cell_count; i++) CrossCell(film, film->cells[i]);
  return film->pieces[film->piece_count].p;
}

/* ---- The solution ---- */

static double Cut(const TgChannel *channel)
{
  return fmod(channel->stated.ambient_at, 1);
}

/* The film is the period that starts at the cut, so it has the spans right of that and then those left. */
static void LayCells(Film *film, int spans, const double *breaks, int most)
{
  const double cut = Cut(film->channel), ends[2][2] = {{cut, 1}, {0, cut}};
  Cell *cell = film->U > 0 ? film->cells + most : film->cells;
  for (int side = 0; side < 2; side++)
    for (int span = 0; span < spans; span++) {
      const double left = fmax(breaks[span], ends[side][0]), right = fmin(breaks[span + 1], ends[side][1]);
      const int count = right > left ? (int)fmax(CELLS_PER_SPAN, LEAST_CELLS * (right - left)) : 0;
      for (int i = 0; i < count; i++, film->cell_count++) {
        const double from = left + (right - left) * i / count,
                     to = i + 1 < count ? left + (right - left) * (i + 1) / count : right;
        if (film->U > 0) *--cell = CellBetween(film, to, from);
        else *cell++ = CellBetween(film, from, to);
      }
    }
  for (int i = 0; film->U > 0 && i < film->cell_count; i++) film->cells[i] = cell[i];
}

static int CompareByPlace(const void *first, const void *second)
{
  const Piece *const a = first, *const b = second;
  return (a->down + a->up > b->down + b->up) - (a->down + a->up < b->down + b->up);
}

static TgStatus StartFilm(TgSeries *series, double margin, Film *film)
{
  const TgChannel *const channel = TgSeriesChannel(series);
  *film = (Film){channel, .U = channel->drive.speeds.bottom + channel->drive.speeds.top, .floor = -margin};
  const TgStatus status = TgSeriesQuantities(series, 1, 0, &film->reynolds);
  const double left = channel->stated.ambient_at == 1 ? channel->drive.value : 0,
               right = left - channel->drive.value;
  film->inlet = film->U > 0 ? left : right;
  film->outlet = film->U > 0 ? right : left;
  TgGaussRule(NODES, film->points, film->weights);
  return status;
}

/* A cavity only lowers the flux. If ambient is the cavitation pressure, every starved film meets the inlet's
 * pressure too, and the flooded one has the largest flux. Leaves the pieces in the order of x. The caller
 * frees them, also after a failure. */
static TgStatus SolveFilm(Film *film)
{
  int spans = 0;
  double *breaks = NULL;
  TgStatus status = TgChannelSpans(film->channel, &spans, &breaks);
  const int most = LEAST_CELLS + CELLS_PER_SPAN * (spans + 1);
  film->cells = calloc((size_t)most, sizeof *film->cells);
  film->pieces = calloc(PIECES_PER_CELL * (size_t)most + 1, sizeof *film->pieces);
  if (!status && !(film->cells && film->pieces)) status = TgOutOfMemory();
  if (!status) {
    LayCells(film, spans, breaks, most);
    double starved = 0, overfed = film->reynolds.Q;
    for (int step = 0; step < HALVINGS; step++) {
      const double middle = (starved + overfed) / 2;
      *(March(film, middle) > film->inlet ? &overfed : &starved) = middle;
    }
    (void)March(film, starved);
    qsort(film->pieces, (size_t)film->piece_count, sizeof *film->pieces, CompareByPlace);
  }
  free(breaks);
  free(film->cells);
  return status;
}

typedef struct {
  double p, p_reynolds; /* for 0 <= x <= 1, as TgWallLoads takes them: left of the cut, higher by dp */
  double h, fill, shear;
} Section;

static Section SectionAt(const Film *film, const Piece *piece, double x)
{
  const TgSpeeds V = film->channel->drive.speeds;
  const Cell way = CellBetween(film, piece->down, x);
  const double shift = piece->down + piece->up < 2 * Cut(film->channel) ? film->reynolds.dp : 0;
  const double h = Gap(film, x), fill = piece->is_held ? fmin(1, Fill(film, x)) : 1;
  const double p_x = piece->is_held ? 0 : 6 * film->U / (h * h) - 12 * film->Q / (h * h * h);
  return (Section){shift + (piece->is_held ? film->floor : piece->p + Rise(film, film->Q, way)),
                   shift + piece->p_reynolds + Rise(film, film->reynolds.Q, way), h, fill,
                   fill * (V.top - V.bottom) / h - h * p_x / 2};
}

/* ---- Its numbers ---- */

/* Sums for a mean and an rms about it. */
typedef struct {
  double weight, sum, square;
} Spread;

static void AddToSpread(Spread *spread, double weight, double value)
{
  spread->weight += weight;
  spread->sum += weight * value;
  spread->square += weight * value * value;
}

static double Rms(Spread spread)
{
  return sqrt(fmax(0, spread.square / spread.weight - pow(spread.sum / spread.weight, 2)));
}

static TgStatus Measure(const TgSeries *series, const Film *film, TgCavitation *cavitation)
{
  const TgPanelRule *const rule = TgGetPanelRule();
  const size_t nodes = (size_t)film->piece_count * TG_PANEL_NODES;
  double *const p = calloc(2 * nodes + (size_t)film->piece_count + 1, sizeof *p);
  if (!p) return TgOutOfMemory();
  double *const omega = p + nodes, *const breaks = omega + nodes;
  TgQuantities *const own = &cavitation->model.quantities;
  *own = (TgQuantities){.Q = film->Q, .dp = film->reynolds.dp};
  Spread whole = {0}, periodic = {0}, error = {0};
  for (int i = 0; i < film->piece_count; i++) {
    const Piece *const piece = &film->pieces[i];
    breaks[i + 1] = fmax(piece->down, piece->up);
    const double width = breaks[i + 1] - breaks[i];
    if (piece->is_held) cavitation->share += width;
    for (int node = 0; node < TG_PANEL_NODES; node++) {
      const double x = breaks[i] + width * rule->points[node], weight = width * rule->weights[node];
      const Section section = SectionAt(film, piece, x);
      p[i * TG_PANEL_NODES + node] = section.p;
      omega[i * TG_PANEL_NODES + node] = -section.shear;
      own->shear_bottom += weight * section.shear;
      AddToSpread(&whole, weight * section.h, section.p);
      AddToSpread(&periodic, weight * section.h, section.p + own->dp * x);
      AddToSpread(&error, weight * section.h, section.p_reynolds - section.p);
    }
  }
  TgWallLoads(series, &(TgWallValues){film->piece_count, breaks, p, omega, p, 0, NULL, {NULL}}, own);
  free(p);
  own->p_min = film->floor + 0; /* free of round-off */
  own->conductance = own->aperture = NAN;
  own->drag_top = own->dp * whole.weight - own->drag;
  own->p_start = -whole.sum / whole.weight;
  own->p_rms = Rms(whole);
  own->p_size = hypot(Rms(periodic), own->dp / sqrt(12));
  cavitation->model.p_error = Rms(error);
  return TG_OK;
}

/* Against a value that is round-off beside its error, as in a film with no pressure at all, it is 100%. */
static double Relative(double error, double value)
{
  if (error == 0) return 0;
  return fabs(value) > 1e-9 * fabs(error) ? error / value : copysign(1, error);
}

static TgRelativeErrors FullFilmErrors(const TgQuantities *full, const TgFlowModel *model)
{
  const TgQuantities *const own = &model->quantities;
  return (TgRelativeErrors){.Q = Relative(full->Q - own->Q, own->Q),
                            .dp = NAN,
                            .load = Relative(full->load - own->load, own->load),
                            .drag = Relative(full->drag - own->drag, own->drag),
                            .drag_top = Relative(full->drag_top - own->drag_top, own->drag_top),
                            .p = Relative(model->p_error, own->p_size)};
}

/* A pressure that is harmonic is lowest on a wall. Where neither has an extreme, the film's other end still
 * differs by dp. */
static double Depth(const TgChannel *channel, const TgQuantities *flow)
{
  if (!channel->stated.has_ambient) return flow->p_fall;
  return 0 - fmin(fmin(flow->p_min, flow->p_min_opposite),
                  channel->stated.ambient_at == 1 ? flow->dp : -flow->dp);
}

TgStatus TgCheckCavitation(TgSeries *series, double margin, const TgQuantities *truth,
                           TgCavitation *cavitation)
{
  Film film;
  TgStatus status = StartFilm(series, margin, &film);
  if (status) return status;
  const TgChannel *const channel = film.channel;
  const double own = Depth(channel, &film.reynolds), depth = truth ? fmax(own, Depth(channel, truth)) : own;
  *cavitation = (TgCavitation){channel->stated.has_ambient && own > margin ? TG_FILM_CAVITATES
                               : depth > margin                            ? TG_FILM_MAY_CAVITATE
                                                                           : TG_FILM_FULL,
                               depth, .model = TgUnknownModel(TG_CAVITATING_MODEL)};
  cavitation->is_solved = cavitation->state == TG_FILM_CAVITATES && channel->drive.kind == TG_DRIVE_DP &&
                          film.U != 0 && fmin(film.inlet, film.outlet) >= film.floor;
  if (!cavitation->is_solved) return TG_OK;
  status = SolveFilm(&film);
  if (!status) status = Measure(series, &film, cavitation);
  cavitation->reynolds = FullFilmErrors(&film.reynolds, &cavitation->model);
  free(film.pieces);
  return status;
}

TgStatus TgSampleCavitation(TgSeries *series, double margin, size_t count, const double *x, double *p,
                            double *fill)
{
  Film film;
  TgStatus status = StartFilm(series, margin, &film);
  if (!status) status = SolveFilm(&film);
  const Piece *piece = film.pieces;
  for (size_t i = 0; i < count && !status; i++) {
    while (piece < film.pieces + film.piece_count - 1 && x[i] >= fmax(piece->down, piece->up)) piece++;
    const Section section = SectionAt(&film, piece, fmin(x[i], 1 - TG_SAME_PLACE));
    p[i] = section.p + film.reynolds.p_start;
    fill[i] = section.fill;
  }
  free(film.pieces);
  return status;
}
