/* A surface's law, and what it gives for a drive: the rows of quantities.csv, si.csv, verdict.csv and
 * bounds.csv.
 *
 * The mean flux is K dp + dragged V, and the force on the sliding wall is dragged^T dp + drag V. Every entry
 * has an interval, which interval arithmetic carries to the flux, the drag and Reynolds' errors. */
#include <math.h>
#include <string.h>

#include "base/legendre.h"
#include "study/surfaces.h"
#include "text/words.h"

/* ---- Numbers with intervals ---- */

typedef struct {
  double value, lo, hi;
} Bounded;

static Bounded Exact(double value)
{
  return (Bounded){value, value, value};
}

/* a + factor b. A factor of 0 leaves out a b that is not known. */
static Bounded AddTimes(Bounded a, double factor, Bounded b)
{
  if (factor == 0) return a;
  return (Bounded){a.value + factor * b.value, a.lo + factor * (factor > 0 ? b.lo : b.hi),
                   a.hi + factor * (factor > 0 ? b.hi : b.lo)};
}

static Bounded Product(Bounded a, Bounded b)
{
  const double ends[] = {a.lo * b.lo, a.lo * b.hi, a.hi * b.lo, a.hi * b.hi};
  return (Bounded){a.value * b.value, fmin(fmin(ends[0], ends[1]), fmin(ends[2], ends[3])),
                   fmax(fmax(ends[0], ends[1]), fmax(ends[2], ends[3]))};
}

static Bounded Ratio(Bounded a, Bounded b)
{
  if (b.value == 0 || isnan(a.value + b.value)) return Exact(NAN);
  if (b.lo <= 0 && b.hi >= 0) return (Bounded){a.value / b.value, -INFINITY, INFINITY};
  return Product(a, (Bounded){1 / b.value, 1 / b.hi, 1 / b.lo});
}

static Bounded Dot(const double e[2], const Bounded b[2])
{
  return AddTimes(AddTimes(Exact(0), e[0], b[0]), e[1], b[1]);
}

static void PutBounded(TgResult *result, const char *name, Bounded number)
{
  TgPutNumber(result, name, number.value);
  TgPutInterval(result, name, &(TgInterval){number.lo, number.hi});
}

/* ---- The law, as the store keeps it. The part "models" has a row for Reynolds, Stokes and the term in eps^2
 * ---- */

enum { SECOND_TERM = TG_SURFACE_MODELS, MODELS };

/* Only the entries with i <= j are kept. */
static TgPhrase EntryName(int i, int j, const char *ending)
{
  static const char *const tensors[] = {"K", "dragged", "drag"};
  if (i > j) return EntryName(j, i, ending);
  return TgPhraseOf("%s_%c%c%s", tensors[i / 2 + j / 2], "xz"[i % 2], "xz"[j % 2], ending);
}

static void PutLaw(TgResult *models, const TgSurfaceLaw *law, const char *ending)
{
  for (int i = 0; i < TG_SURFACE_DRIVES; i++)
    for (int j = i; j < TG_SURFACE_DRIVES; j++)
      TgPutNumber(models, EntryName(i, j, ending).text, law->at[i][j]);
}

void TgPutSurfaceNumbers(TgResult *numbers, const TgSurfaceSummary *summary)
{
  TgPutNumber(numbers, "fe_error", summary->width);
  TgPutText(numbers, "method", "surface");
  TgPutInteger(numbers, "across", summary->size.modes);
  TgPutInteger(numbers, "along", summary->size.cells[0]);
  TgPutInteger(numbers, "along_z", summary->size.cells[1]);
  TgPutInteger(numbers, "unknowns", (double)summary->size.unknowns);
  TgPutInteger(numbers, "iterations", summary->steps[0] + summary->steps[1]);
  TgPutNumber(numbers, "mean_gap", summary->mean_gap);
  TgPutNumber(numbers, "contact", summary->contact);
  TgPutInteger(numbers, "open_directions", summary->open_directions);
  TgPutFlag(numbers, "closed_x", summary->is_closed[0]);
  TgPutFlag(numbers, "closed_z", summary->is_closed[1]);
  TgPutNumber(numbers, "rounding", summary->rounding);
  TgResult *const models = TgMakePart(numbers, "models");
  for (int model = 0; model < TG_SURFACE_MODELS; model++) {
    TgAddRow(models);
    PutLaw(models, &summary->law[model].value, "");
    PutLaw(models, &summary->law[model].lo, "_lo");
    PutLaw(models, &summary->law[model].hi, "_hi");
  }
  TgAddRow(models);
  PutLaw(models, &summary->second, "");
}

/* A conductance of rank 1, over its trace, projects on the one open direction. */
void TgKeepOpenPart(const TgResult *numbers, double vector[2])
{
  static const double ROUND_OFF = 1e-12;
  if (TgCell(numbers, "open_directions", 0) == 2) return;
  const TgResult *const models = TgPart(numbers, "models");
  const double xx = TgCell(models, "K_xx", TG_SURFACE_REYNOLDS),
               xz = TgCell(models, "K_xz", TG_SURFACE_REYNOLDS),
               zz = TgCell(models, "K_zz", TG_SURFACE_REYNOLDS);
  const double x = (xx * vector[0] + xz * vector[1]) / (xx + zz),
               z = (xz * vector[0] + zz * vector[1]) / (xx + zz);
  const bool is_open = hypot(x, z) > ROUND_OFF * hypot(vector[0], vector[1]);
  vector[0] = is_open ? x : 0;
  vector[1] = is_open ? z : 0;
}

/* ---- One model's flow ---- */

/* What the verdict judges, each along the drive. */
enum { FLUX, DROP, DRAG, JUDGED };
static const char *const judged_names[JUDGED] = {"rel_Q", "rel_dp", "rel_drag"};

typedef struct {
  Bounded law[TG_SURFACE_DRIVES][TG_SURFACE_DRIVES], conductance; /* the second along the drive */
  Bounded dp, Q[2], force[2];                                     /* on the sliding wall */
  Bounded judged[JUDGED]; /* NaN for what is given, or has no meaning */
} Flow;

/* The model SECOND_TERM is Reynolds' with that term added. */
static Bounded Entry(const TgResult *models, double eps, int model, int i, int j)
{
  const double value = TgCell(models, EntryName(i, j, "").text, model);
  if (model == SECOND_TERM)
    return AddTimes(Entry(models, eps, TG_SURFACE_REYNOLDS, i, j), eps * eps, Exact(value));
  return (Bounded){value, TgCell(models, EntryName(i, j, "_lo").text, model),
                   TgCell(models, EntryName(i, j, "_hi").text, model)};
}

static double SlidingSpeed(const TgSurfaceCase *item)
{
  return item->drive.speeds.bottom + item->drive.speeds.top;
}

static Flow FlowOf(const TgSurfaceCase *item, const TgResult *numbers, int model)
{
  const double *const e = item->along, V = SlidingSpeed(item), given = item->drive.value;
  const bool has_flux = item->drive.kind == TG_DRIVE_FLUX;
  Bounded pressed[TG_SURFACE_DRIVES],
      slid[TG_SURFACE_DRIVES]; /* the flux and the force, by a unit dp and by V */
  double open[2] = {e[0], e[1]};
  TgKeepOpenPart(numbers, open);
  Flow flow;
  for (int i = 0; i < TG_SURFACE_DRIVES; i++) {
    for (int j = 0; j < TG_SURFACE_DRIVES; j++)
      flow.law[i][j] = Entry(TgPart(numbers, "models"), item->eps, model, i, j);
    pressed[i] = open[0] != 0 || open[1] != 0 ? Dot(e, flow.law[i]) : Exact(0);
    slid[i] = AddTimes(Exact(0), V, Dot(e, flow.law[i] + TG_FIRST_SLIDE));
  }
  flow.conductance = Dot(e, pressed);
  flow.dp = has_flux ? Ratio(AddTimes(Exact(given), -1, Dot(e, slid)), flow.conductance) : Exact(given);
  for (int a = 0; a < 2; a++) {
    flow.Q[a] =
        has_flux && e[1 - a] == 0 ? Exact(e[a] * given) : AddTimes(slid[a], 1, Product(pressed[a], flow.dp));
    flow.force[a] = AddTimes(slid[TG_FIRST_SLIDE + a], 1, Product(pressed[TG_FIRST_SLIDE + a], flow.dp));
  }
  flow.judged[FLUX] = has_flux ? Exact(NAN) : Dot(e, flow.Q);
  flow.judged[DROP] = has_flux ? flow.dp : Exact(NAN);
  flow.judged[DRAG] = V != 0 ? Dot(e, flow.force) : Exact(NAN);
  return flow;
}

TgSurfaceDrive TgDriveOfSurface(const TgSurfaceCase *item, const TgResult *numbers, TgSurfaceModel model)
{
  const double *const e = item->along, dp = FlowOf(item, numbers, model).dp.value, V = SlidingSpeed(item);
  return (TgSurfaceDrive){{dp * e[0], dp * e[1]}, {V * e[0], V * e[1]}};
}

TgStatus TgCheckSurfaceDrive(const TgSurfaceCase *item, const TgResult *numbers)
{
  if (SlidingSpeed(item) != 0 && isnan(TgCell(TgPart(numbers, "models"), "drag_xx", 0)))
    return TgFail(
        TG_BAD_INPUT,
        "the walls touch between their samples, so sliding takes an infinite force; add a clearance");
  if (isnan(FlowOf(item, numbers, TG_SURFACE_STOKES).dp.value))
    return TgFail(TG_BAD_INPUT, "-flux: no path is open along the drive; give -dp, or another -angle");
  return TG_OK;
}

static Bounded RelativeError(const Flow *flows, int model, int kind)
{
  return AddTimes(Ratio(flows[model].judged[kind], flows[TG_SURFACE_STOKES].judged[kind]), -1, Exact(1));
}

/* ---- Its rows ---- */

static double Aperture(double conductance)
{
  return cbrt(12 * conductance);
}

static void PutTensor(TgResult *result, const Flow *flow)
{
  const double xx = flow->law[0][0].value, xz = flow->law[0][1].value, zz = flow->law[1][1].value;
  const double half = hypot((xx - zz) / 2, xz);
  const double doubt = flow->law[0][0].hi - flow->law[0][0].lo + flow->law[1][1].hi - flow->law[1][1].lo;
  PutBounded(result, "K_xx", flow->law[0][0]);
  PutBounded(result, "K_xz", flow->law[0][1]);
  PutBounded(result, "K_zz", flow->law[1][1]);
  TgPutNumber(result, "aperture_x", Aperture(xx));
  TgPutNumber(result, "aperture_z", Aperture(zz));
  TgPutNumber(result, "K_max", (xx + zz) / 2 + half);
  TgPutNumber(result, "K_min", fmax(0, (xx + zz) / 2 - half));
  /* A tensor that may be round has no direction. */
  TgPutNumber(result, "principal_deg", half > doubt / 2 ? 90 / TG_PI * atan2(2 * xz + 0.0, xx - zz) : NAN);
}

/* The forces on the two walls add up to that of the pressure drop on the fluid. */
static void PutForces(TgResult *result, const TgSurfaceCase *item, const Flow *flow, double mean_gap)
{
  for (int is_top = 0; is_top < 2; is_top++)
    for (int a = 0; a < 2; a++) {
      const TgPhrase name = TgPhraseOf("drag%s%s", is_top ? "_top" : "", a ? "_z" : "");
      const double other = flow->dp.value * item->along[a] * mean_gap - flow->force[a].value;
      const bool slides = is_top == (item->slider == TG_SURFACE_TOP_SLIDES);
      if (is_top) TgPutNumber(result, name.text, slides ? flow->force[a].value : other);
      else PutBounded(result, name.text, slides ? flow->force[a] : (Bounded){other, NAN, NAN});
    }
}

static void AddQuantities(TgResult *result, const TgSurfaceCase *item, const TgResult *numbers,
                          const Flow *flows, int model)
{
  const Flow flow = flows[model];
  const double mean_gap = TgCell(numbers, "mean_gap", 0);
  TgAddRow(result);
  TgPutNumber(result, "eps", item->eps);
  TgPutModelName(result, model == TG_SURFACE_STOKES ? TG_STOKES_MODEL : model == SECOND_TERM ? 2 : 0);
  PutTensor(result, &flow);
  PutBounded(result, "Q", flow.Q[0]);
  PutBounded(result, "Q_z", flow.Q[1]);
  PutBounded(result, "dp", flow.dp);
  PutForces(result, item, &flow, mean_gap);
  TgPutNumber(result, "conductance", flow.conductance.value);
  TgPutNumber(result, "aperture", Aperture(flow.conductance.value));
  TgPutNumber(result, "Q_lab",
              item->stated.frame_speed != 0
                  ? flow.Q[0].value + item->stated.frame_speed * item->along[0] * mean_gap
                  : NAN);
  TgPutNumber(result, "load", NAN);
  TgPutCells(result, numbers, 0, "mean_gap,contact", NULL);
  for (int kind = 0; kind < JUDGED; kind++)
    TgPutNumber(result, judged_names[kind],
                model == TG_SURFACE_STOKES ? NAN : RelativeError(flows, model, kind).value);
  /* The term in eps^2 has no interval. */
  for (size_t i = 0; model == SECOND_TERM && i < TgColumnCount(result); i++)
    if (strstr(TgColumnName(result, i), "_lo") || strstr(TgColumnName(result, i), "_hi"))
      TgPutNumber(result, TgColumnName(result, i), NAN);
}

/* A channel's, along the drive. */
static void PutTotals(TgResult *result, const TgSurfaceCase *item)
{
  static const char *const names[][3] = {{"Q", "Q_z", "flow_rate_m3_per_s"},
                                         {"drag", "drag_z", "drag_N"},
                                         {"drag_top", "drag_top_z", "drag_top_N"}};
  const size_t row = TgRowCount(result) - 1;
  TgPutTotals(result, item->scales.width);
  for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
    const Bounded parts[2] = {Exact(TgCell(result, names[i][0], row)),
                              Exact(TgCell(result, names[i][1], row))};
    TgPutNumber(result, names[i][2], item->scales.width * Dot(item->along, parts).value);
  }
  const double carried = item->scales.width * item->stated.frame_speed * TgCell(result, "mean_gap", row);
  TgPutNumber(result, "flow_rate_lab_m3_per_s",
              carried != 0 ? TgCell(result, "flow_rate_m3_per_s", row) + carried : NAN);
}

/* The names of quantities.csv; and, for what a channel has too, those of its si.csv. */
static void AddSi(TgResult *result, const TgSurfaceCase *item, const TgResult *plain, size_t row)
{
  static const struct {
    const char *start, *channels;
    TgUnit unit;
  } kinds[] = {{"K_", NULL, TG_UNIT_CONDUCTANCE},
               {"conductance", "conductance_m2_per_Pa_s", TG_UNIT_CONDUCTANCE},
               {"Q", "flux_m2_per_s", TG_UNIT_FLUX},
               {"Q_lab", "flux_lab_m2_per_s", TG_UNIT_FLUX},
               {"dp", "dp_Pa", TG_UNIT_PRESSURE},
               {"drag", "drag_N_per_m", TG_UNIT_DRAG},
               {"drag_top", "drag_top_N_per_m", TG_UNIT_DRAG},
               {"aperture", "aperture_m", TG_UNIT_Y},
               {"mean_gap", NULL, TG_UNIT_Y},
               {"contact", NULL, TG_UNIT_NONE},
               {"principal_deg", NULL, TG_UNIT_NONE}};
  const double period = TgUnitInSi(item->scales, item->eps, TG_UNIT_X);
  TgAddRow(result);
  TgPutCells(result, plain, row, "eps,model", NULL);
  TgPutNumber(result, "period_m", period);
  TgPutNumber(result, "period_z_m", period * item->period_z);
  TgPutNumber(result, "gap_m", item->walls->gap.high * item->scales.height);
  for (size_t i = 0; i < TgColumnCount(plain); i++)
    for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++) {
      const char *const name = TgColumnName(plain, i);
      if (strncmp(name, kinds[k].start, strlen(kinds[k].start)) != 0) continue;
      const double value = TgCell(plain, name, row) * TgUnitInSi(item->scales, item->eps, kinds[k].unit);
      TgPutNumber(result, name, value);
      if (kinds[k].channels && !strcmp(name, kinds[k].start)) TgPutNumber(result, kinds[k].channels, value);
    }
  if (item->scales.width > 0) PutTotals(result, item);
}

/* The largest of a model's errors in size. That in pressure is Reynolds', since the term in eps^2 has no
 * field. A coarse solve misses some of that error, and adds little. */
static Bounded WorstError(const Flow *flows, int model, TgSurfacePressure pressure)
{
  Bounded worst = {fmax(0, pressure.error), fmax(0, pressure.error - pressure.doubt / 4),
                   fmax(0, pressure.error + pressure.doubt)};
  for (int kind = 0; kind < JUDGED; kind++) {
    const Bounded error = RelativeError(flows, model, kind);
    worst = (Bounded){fmax(worst.value, fabs(error.value)), fmax(worst.lo, fmax(error.lo, -error.hi)),
                      fmax(worst.hi, fmax(-error.lo, error.hi))};
  }
  return worst;
}

static void AddVerdict(TgResult *result, const TgSurfaceCase *item, const TgResult *numbers,
                       const Flow *flows)
{
  const Flow *const stokes = &flows[TG_SURFACE_STOKES];
  const TgSurfacePressure pressure = TgJudgeSurfacePressure(
      item, numbers, (double[]){flows[TG_SURFACE_REYNOLDS].dp.value, stokes->dp.value});
  const Bounded worst = WorstError(flows, TG_SURFACE_REYNOLDS, pressure),
                second = WorstError(flows, SECOND_TERM, pressure);
  const bool in_si = item->scales.viscosity > 0;
  const bool may_cavitate =
      in_si && pressure.range * (1 + 2 * pressure.doubt) > TgCavitationMargin(item->scales, item->eps);
  const bool may_pass = !isnan(stokes->dp.value + pressure.range) && !may_cavitate;
  const bool meets = may_pass && worst.hi <= item->tolerance,
             second_meets = may_pass && second.value > 0 && second.hi <= item->tolerance;
  TgAddRow(result);
  TgPutNumber(result, "eps", item->eps);
  TgPutNumber(result, "tolerance", item->tolerance);
  for (int kind = 0; kind < JUDGED; kind++)
    PutBounded(result, judged_names[kind], RelativeError(flows, TG_SURFACE_REYNOLDS, kind));
  TgPutNumber(result, "rel_load", NAN);
  TgPutNumber(result, "rel_p", pressure.error);
  PutBounded(result, "worst", worst);
  TgPutInteger(result, "reynolds_ok", meets ? 1 : worst.lo > item->tolerance ? 0 : NAN);
  TgPutInteger(result, "lowest_order", meets ? 0 : second_meets ? 2 : NAN);
  TgPutNumber(result, "lowest_worst", meets ? worst.value : second_meets ? second.value : NAN);
  TgPutInteger(result, "highest_order", may_pass && !(pressure.error > item->tolerance) ? 2 : 0);
  TgPutFlag(result, "filtered", item->stated.is_filtered);
  TgPutText(result, "cavitates", may_cavitate ? "may" : in_si ? "no" : "");
  TgPutNumber(result, "lowest_Pa",
              in_si ? item->scales.ambient -
                          pressure.range * TgUnitInSi(item->scales, item->eps, TG_UNIT_PRESSURE)
                    : NAN);
  /* Sliding stirs a film even if it carries no flux. */
  const double flux = item->scales.height * fmax(hypot(stokes->Q[0].value, stokes->Q[1].value),
                                                 fabs(SlidingSpeed(item)) * TgCell(numbers, "mean_gap", 0));
  if (in_si)
    TgPutNumber(result, "mean_re",
                flux * (item->density > 0 ? item->density : TG_WATER_DENSITY) / item->scales.viscosity);
}

static void AddBounds(TgResult *result, const TgSurfaceCase *item, const TgResult *numbers, const Flow *flows)
{
  const Flow *const stokes = &flows[TG_SURFACE_STOKES], *const reynolds = &flows[TG_SURFACE_REYNOLDS];
  TgAddRow(result);
  TgPutNumber(result, "eps", item->eps);
  TgPutInteger(result, "order", 0);
  TgPutBounds(result, (TgBounds){NAN, NAN, NAN, false});
  TgPutErrorIntervals(result, NULL);
  PutBounded(result, "err_Q", AddTimes(stokes->Q[0], -1, reynolds->Q[0]));
  PutBounded(result, "err_dp", AddTimes(stokes->dp, -1, reynolds->dp));
  PutBounded(result, "Q", stokes->Q[0]);
  PutBounded(result, "dp", stokes->dp);
  PutTensor(result, stokes);
  TgPutCells(result, numbers, 0, "fe_error", NULL);
}

static void AddNotes(TgResult *result, const TgSurfaceCase *item, const TgResult *numbers)
{
  const bool closed[2] = {TgCell(numbers, "closed_x", 0) != 0, TgCell(numbers, "closed_z", 0) != 0};
  if (closed[0] || closed[1])
    TgAddNote(result, TgPhraseOf("No path is open along %s, so the conductance that way is zero.",
                                 !closed[1]  ? "x"
                                 : closed[0] ? "x or z"
                                             : "z")
                          .text);
  else if (TgCell(numbers, "open_directions", 0) == 1)
    TgAddNote(result, "Paths are open only along principal_deg, so the conductance across that is zero.");
  if (item->walls->maps.top && TgCell(numbers, "contact", 0) == 0 &&
      TgCell(numbers, "open_directions", 0) < 2)
    TgAddNote(result, "No pixel touches: the wall through them overshoots at a sharp edge, and closes the "
                      "gap. Sample that edge more finely.");
  if (TgCell(numbers, "rounding", 0) > 0)
    TgAddNote(result,
              "Contact and kinks were rounded off, and the intervals widened by an estimate of that effect.");
  if (item->walls->is_trace)
    TgAddNote(result,
              "The trace was solved as a map of one row, whose wall is the smooth spline through every row. "
              "`solve -method elements` takes the polygon, and adds its load.");
  TgAddAside(result, "A surface's verdict leaves out inertia, and its error in pressure is an estimate. It "
                     "has no load, and no bounds from the paper.");
  if (!item->slider && item->walls->gap.low > 0 && (item->walls->is_flat[0] || item->walls->is_flat[1]))
    TgAddAside(result, "The drag takes a further solve, which -v0 0 asks for.");
}

void TgAddSurfaceTables(TgResult *tables, const TgSurfaceCase *item, const TgResult *numbers)
{
  static const int models[] = {TG_SURFACE_STOKES, TG_SURFACE_REYNOLDS, SECOND_TERM};
  TgResult *const quantities = TgMakePart(tables, "quantities");
  const size_t first = TgRowCount(quantities);
  const Flow flows[MODELS] = {FlowOf(item, numbers, 0), FlowOf(item, numbers, 1), FlowOf(item, numbers, 2)};
  for (int i = 0; i < MODELS; i++) AddQuantities(quantities, item, numbers, flows, models[i]);
  for (int i = 1; i >= 0 && item->scales.viscosity > 0; i--)
    AddSi(TgMakePart(tables, "si"), item, quantities, first + i);
  AddVerdict(TgMakePart(tables, "verdict"), item, numbers, flows);
  AddBounds(TgMakePart(tables, "bounds"), item, numbers, flows);
  AddNotes(tables, item, numbers);
}
