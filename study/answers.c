/* An engineer's numbers, under the names of quantities.csv, si.csv and verdict.csv. */
#include <math.h>

#include "base/legendre.h"
#include "expansion/bounds.h"
#include "expansion/series.h"
#include "study/private.h"
#include "text/words.h"
#include "validate/flow/verdict.h"

/* How far, as a share of the gap's range, a journal's widest and narrowest gap may lie from its extremes. A
 * round bearing is then turned by 0.4 degrees at most. */
static const double JOURNAL_SLACK = 1e-5;

/* A smaller load, over the pressure's size, may be all error, and has no friction coefficient. */
static const double LEAST_LOAD = 1e-4;

bool TgHasOrder(const TgOrders *orders, double order)
{
  for (int i = 0; i < orders->count; i++)
    if (orders->values[i] == order) return true;
  return false;
}

TgSetting TgSettingAt(const TgStudy *study, int i)
{
  return (TgSetting){study->series, study->eps.values[i], study->problem.scales,
                     .tolerance = study->problem.asked.tolerance};
}

double TgCavitationMargin(TgScales scales, double eps)
{
  return (scales.ambient - scales.cavitation) / TgUnitInSi(scales, eps, TG_UNIT_PRESSURE);
}

TgStatus TgWeighCauses(TgSetting *setting, const TgComparison *comparison)
{
  TgStatus status = TG_OK;
  if (setting->scales.viscosity > 0)
    status =
        TgCheckCavitation(setting->series, TgCavitationMargin(setting->scales, setting->eps),
                          comparison->count ? &comparison->models->quantities : NULL, &setting->cavitation);
  setting->causes = TgCausesOf(comparison, &setting->cavitation, TgSeriesChannel(setting->series));
  return status;
}

/* ---- A model's numbers by name ---- */

typedef struct {
  const char *name;
  size_t offset;
} Member;

#define QUANTITY(name) #name, offsetof(TgQuantities, name)
#define DIFFERENCE(name) #name, offsetof(TgFlowModel, name)
#define RELATIVE(name) #name, offsetof(TgRelativeErrors, name)

/* The store holds these names, so renaming a member must keep its text. The first list opens quantities.csv.
 */
static const Member LEADING[] = {{QUANTITY(Q)},
                                 {QUANTITY(dp)},
                                 {QUANTITY(shear_bottom)},
                                 {QUANTITY(drag)},
                                 {QUANTITY(load)},
                                 {QUANTITY(load_positive)},
                                 {QUANTITY(p_min)},
                                 {QUANTITY(p_max)},
                                 {QUANTITY(conductance)},
                                 {QUANTITY(aperture)},
                                 {0}};
static const Member FURTHER[] = {{QUANTITY(drag_top)},
                                 {QUANTITY(p_start)},
                                 {QUANTITY(p_min_opposite)},
                                 {QUANTITY(p_fall)},
                                 {QUANTITY(p_rms)},
                                 {QUANTITY(p_size)},
                                 {QUANTITY(load_cos)},
                                 {QUANTITY(load_sin)},
                                 {QUANTITY(load_positive_cos)},
                                 {QUANTITY(load_positive_sin)},
                                 {0}};
static const Member DIFFERENCES[] = {
    {DIFFERENCE(Q_error)}, {DIFFERENCE(dp_error)}, {DIFFERENCE(p_error)}, {0}};
static const Member JUDGED[] = {{RELATIVE(Q)},    {RELATIVE(dp)}, {RELATIVE(load)},
                                {RELATIVE(drag)}, {RELATIVE(p)},  {0}};
static const Member UNJUDGED[] = {{RELATIVE(drag_top)}, {0}};

static void PutMembers(TgResult *result, const char *prefix, const Member *members, const void *record)
{
  for (; members->name; members++)
    TgPutNumber(result, TgPhraseOf("%s%s", prefix, members->name).text,
                *(const double *)((const char *)record + members->offset));
}

static void TakeMembers(const TgResult *result, size_t row, const char *prefix, const Member *members,
                        void *record)
{
  for (; members->name; members++)
    *(double *)((char *)record + members->offset) =
        TgCell(result, TgPhraseOf("%s%s", prefix, members->name).text, row);
}

static void PutRelative(TgResult *result, const char *prefix, const TgRelativeErrors *errors)
{
  PutMembers(result, prefix, JUDGED, errors);
  PutMembers(result, prefix, UNJUDGED, errors);
}

static void TakeRelative(const TgResult *result, size_t row, const char *prefix, TgRelativeErrors *errors)
{
  TakeMembers(result, row, prefix, JUDGED, errors);
  TakeMembers(result, row, prefix, UNJUDGED, errors);
}

static void StoreModel(TgResult *models, const TgFlowModel *model)
{
  TgAddRow(models);
  TgPutInteger(models, "order", model->order);
  PutMembers(models, "", LEADING, &model->quantities);
  PutMembers(models, "", FURTHER, &model->quantities);
  PutMembers(models, "", DIFFERENCES, model);
  PutRelative(models, "rel_", &model->relative);
}

void TgStoreComparison(TgResult *numbers, const TgComparison *comparison)
{
  TgResult *const models = TgResultCreate();
  for (int i = 0; i < comparison->count; i++) StoreModel(models, &comparison->models[i]);
  if (comparison->has_inertia) StoreModel(models, &comparison->stokes);
  TgSetPart(numbers, "models", models);
  PutRelative(numbers, "doubt_", &comparison->doubt);
  if (comparison->has_inertia) PutRelative(numbers, "shape_", &comparison->shape);
}

/* The flows and Reynolds are always kept. orders may be NULL for all. */
void TgLoadComparison(const TgResult *numbers, const TgOrders *orders, TgComparison *comparison)
{
  const TgResult *const models = TgPart(numbers, "models");
  comparison->count = 0;
  comparison->has_inertia = false;
  for (size_t row = 0; row < TgRowCount(models); row++) {
    const double order = TgCell(models, "order", row);
    const bool is_beside = order == TG_STOKES_MODEL && row > 0;
    if (!(order >= TG_NAVIER_STOKES_MODEL && order <= TG_MAX_ORDER) ||
        (order > 0 && orders && !TgHasOrder(orders, order)) ||
        (!is_beside && comparison->count == TG_MOST_MODELS))
      continue;
    TgFlowModel *const model = is_beside ? &comparison->stokes : &comparison->models[comparison->count++];
    comparison->has_inertia |= is_beside;
    model->order = (int)order;
    TakeMembers(models, row, "", LEADING, &model->quantities);
    TakeMembers(models, row, "", FURTHER, &model->quantities);
    TakeMembers(models, row, "", DIFFERENCES, model);
    TakeRelative(models, row, "rel_", &model->relative);
  }
  if (comparison->count < 2) comparison->count = 0;
  TakeRelative(numbers, 0, "doubt_", &comparison->doubt);
  TakeRelative(numbers, 0, "shape_", &comparison->shape);
  if (comparison->count && !comparison->has_inertia) comparison->shape = comparison->models[1].relative;
}

/* ---- quantities.csv ---- */

static TgPhrase ModelName(int order)
{
  static const char *const names[] = {"reynolds", [-TG_STOKES_MODEL] = "stokes",
                                      [-TG_NAVIER_STOKES_MODEL] = "navier_stokes",
                                      [-TG_CAVITATING_MODEL] = "cavitating"};
  return order > 0 ? TgPhraseOf("order%d", order) : TgPhraseOf("%s", names[-order]);
}

void TgPutModelName(TgResult *result, int order)
{
  TgPutText(result, "model", ModelName(order).text);
}

/* The mean flux in the laboratory. Beside a rigid shaped wall that slides, that is the frame of the given
 * speeds. Walls that move alike are those of a travelling wave, seen from the wave, and it is their frame. */
static double LaboratoryFlux(const TgChannel *channel, double Q)
{
  const TgSpeeds V = channel->drive.speeds;
  const double frame_speed = channel->stated.frame_speed - (V.bottom == V.top ? V.bottom : 0);
  return frame_speed != 0 ? Q + frame_speed * TgFluidShapeOf(channel).area : NAN;
}

/* Over a flat lower wall, widest at x = 0 and narrowest at 1/2, with no pressure drop. */
static bool CanBeJournal(const TgChannel *channel)
{
  const double widest = TgCurveMaximum(channel->gap).value, narrowest = TgCurveMinimum(channel->gap).value;
  double start, middle;
  TgCurveTaylor(channel->gap, 0, 1, &start);
  TgCurveTaylor(channel->gap, 0.5, 1, &middle);
  TgChannel creeping = *channel;
  creeping.drive.re = 0;
  return TgChannelIsPapers(&creeping) &&
         fmax(widest - start, middle - narrowest) < JOURNAL_SLACK * (widest - narrowest);
}

void TgPutQuantities(TgResult *result, const TgChannel *channel, const TgQuantities *q)
{
  PutMembers(result, "", LEADING, q);
  TgPutNumber(result, "Q_lab", LaboratoryFlux(channel, q->Q));
  /* The resultant on a journal, and its angle from the line of centres; of the whole film, and of half. */
  const double journal = CanBeJournal(channel) && (q->load_cos != 0 || q->load_sin != 0) ? 1 : NAN;
  TgPutNumber(result, "journal_load", journal * hypot(q->load_cos, q->load_sin));
  TgPutNumber(result, "attitude_deg", journal * 180 / TG_PI * atan2(q->load_sin, -q->load_cos));
  TgPutNumber(result, "journal_load_positive", journal * hypot(q->load_positive_cos, q->load_positive_sin));
  TgPutNumber(result, "attitude_positive_deg",
              journal * 180 / TG_PI * atan2(q->load_positive_sin, -q->load_positive_cos));
  TgPutNumber(result, "drag_top", q->drag_top);
  TgPutNumber(result, "p_size", q->p_size);
}

/* The drag on the wall that bears the load, over that load, where one wall slides past the other. */
static double FrictionCoefficient(const TgChannel *channel, double eps, const TgQuantities *q)
{
  if (channel->drive.speeds.bottom == channel->drive.speeds.top || !(q->load > LEAST_LOAD * q->p_size))
    return NAN;
  return eps * fabs(TgChannelLoadsTop(channel) ? q->drag_top : q->drag) / q->load;
}

static void AddModel(TgResult *result, TgSetting setting, const TgFlowModel *model)
{
  TgAddRow(result);
  TgPutNumber(result, "eps", setting.eps);
  TgPutModelName(result, model->order);
  TgPutQuantities(result, TgSeriesChannel(setting.series), &model->quantities);
  PutRelative(result, "rel_", &model->relative);
  TgPutNumber(result, "friction_coefficient",
              FrictionCoefficient(TgSeriesChannel(setting.series), setting.eps, &model->quantities));
  TgPutFlag(result, "best", model->order == setting.causes.best);
}

void TgAddQuantities(TgResult *result, TgSetting setting, const TgComparison *comparison,
                     const TgFlowModel *stokes)
{
  const TgFlowModel unknown = TgUnknownModel(0);
  AddModel(result, setting, stokes);
  if (comparison->count == 0) AddModel(result, setting, &unknown);
  for (int i = 1; i < comparison->count; i++) AddModel(result, setting, &comparison->models[i]);
  if (comparison->has_inertia) AddModel(result, setting, &comparison->stokes);
  if (setting.cavitation.is_solved) AddModel(result, setting, &setting.cavitation.model);
}

/* ---- si.csv ---- */

void TgPutTotals(TgResult *result, double width)
{
  static const char *const names[][2] = {{"flux_m2_per_s", "flow_rate_m3_per_s"},
                                         {"load_N_per_m", "load_N"},
                                         {"load_positive_N_per_m", "load_positive_N"},
                                         {"drag_N_per_m", "drag_N"},
                                         {"drag_top_N_per_m", "drag_top_N"},
                                         {"journal_load_N_per_m", "journal_load_N"},
                                         {"flux_lab_m2_per_s", "flow_rate_lab_m3_per_s"}};
  TgPutNumber(result, "width_m", width);
  for (size_t i = 0; i < sizeof names / sizeof *names; i++)
    TgPutNumber(result, names[i][1], width * TgCell(result, names[i][0], TgRowCount(result) - 1));
}

static void AddSiModel(TgResult *result, TgSetting setting, const TgFlowModel *model)
{
  static const struct {
    const char *name, *source;
    TgUnit unit;
  } columns[] = {{"period_m", "period", TG_UNIT_X},
                 {"gap_m", "gap", TG_UNIT_Y},
                 {"flux_m2_per_s", "Q", TG_UNIT_FLUX},
                 {"pressure_rms_Pa", "p_rms", TG_UNIT_PRESSURE},
                 {"pressure_min_Pa", "lowest", TG_UNIT_PRESSURE},
                 {"pressure_max_Pa", "highest", TG_UNIT_PRESSURE},
                 {"shear_Pa", "shear_bottom", TG_UNIT_SHEAR},
                 {"drag_N_per_m", "drag", TG_UNIT_DRAG},
                 {"load_N_per_m", "load", TG_UNIT_LOAD},
                 {"load_positive_N_per_m", "load_positive", TG_UNIT_LOAD},
                 {"dp_Pa", "dp", TG_UNIT_PRESSURE},
                 {"aperture_m", "aperture", TG_UNIT_Y},
                 {"conductance_m2_per_Pa_s", "conductance", TG_UNIT_CONDUCTANCE},
                 {"p_min_Pa", "p_min", TG_UNIT_PRESSURE},
                 {"p_max_Pa", "p_max", TG_UNIT_PRESSURE},
                 {"flux_lab_m2_per_s", "Q_lab", TG_UNIT_FLUX},
                 {"journal_load_N_per_m", "journal_load", TG_UNIT_LOAD},
                 {"attitude_deg", "attitude_deg", TG_UNIT_NONE},
                 {"journal_load_positive_N_per_m", "journal_load_positive", TG_UNIT_LOAD},
                 {"attitude_positive_deg", "attitude_positive_deg", TG_UNIT_NONE},
                 {"drag_top_N_per_m", "drag_top", TG_UNIT_DRAG},
                 {"p_size_Pa", "p_size", TG_UNIT_PRESSURE}};
  const TgQuantities *const q = &model->quantities;
  TgResult *const plain = TgResultCreate();
  AddModel(plain, setting, model);
  TgPutNumber(plain, "period", 1);
  TgPutNumber(plain, "gap", TgCurveMaximum(TgSeriesChannel(setting.series)->gap).value);
  TgPutNumber(plain, "p_rms", q->p_rms);
  TgPutNumber(plain, "lowest", q->p_start + q->p_min);
  TgPutNumber(plain, "highest", q->p_start + q->p_max);
  TgAddRow(result);
  TgPutCells(result, plain, 0, "eps,model", NULL);
  for (size_t i = 0; i < sizeof columns / sizeof *columns; i++)
    TgPutNumber(result, columns[i].name,
                TgCell(plain, columns[i].source, 0) *
                    TgUnitInSi(setting.scales, setting.eps, columns[i].unit));
  TgPutCells(result, plain, 0, "friction_coefficient,best", NULL);
  TgPutNumber(result, "pressure_at_ambient_Pa",
              q->p_start * TgUnitInSi(setting.scales, setting.eps, TG_UNIT_PRESSURE));
  if (setting.scales.width > 0) TgPutTotals(result, setting.scales.width);
  TgResultDestroy(plain);
}

TgStatus TgAddSi(TgResult *result, TgSetting setting, const TgComparison *comparison,
                 const TgFlowModel *stokes)
{
  if (setting.scales.viscosity == 0)
    return TgFail(TG_BAD_INPUT, "results in SI need -viscosity, and walls with lengths");
  TgFlowModel reynolds = TgUnknownModel(0);
  const TgStatus status = TgSeriesQuantities(setting.series, setting.eps, 0, &reynolds.quantities);
  if (status) return status;
  if (!stokes && !setting.cavitation.is_solved) setting.causes.best = reynolds.order;
  AddSiModel(result, setting, &reynolds);
  if (stokes) AddSiModel(result, setting, stokes);
  if (comparison->has_inertia) AddSiModel(result, setting, &comparison->stokes);
  if (setting.cavitation.is_solved) AddSiModel(result, setting, &setting.cavitation.model);
  return TG_OK;
}

/* ---- verdict.csv, and intervals ---- */

void TgPutInterval(TgResult *result, const char *name, const TgInterval *interval)
{
  TgPutNumber(result, TgPhraseOf("%s_lo", name).text, interval ? interval->lo : NAN);
  TgPutNumber(result, TgPhraseOf("%s_hi", name).text, interval ? interval->hi : NAN);
}

void TgPutErrorIntervals(TgResult *result, const TgErrorIntervals *intervals)
{
  TgPutInterval(result, "err_u", intervals ? &intervals->u : NULL);
  TgPutInterval(result, "err_omega", intervals ? &intervals->omega : NULL);
  TgPutInterval(result, "err_p", intervals ? &intervals->p : NULL);
  TgPutInterval(result, "err_Q", intervals ? &intervals->Q : NULL);
}

void TgPutBounds(TgResult *result, TgBounds bounds)
{
  TgPutNumber(result, "bound", bounds.bound);
  TgPutNumber(result, "bound_p", bounds.bound_p);
  TgPutNumber(result, "bound_sharp", bounds.bound_sharp);
  TgPutFlag(result, "within_theorem", bounds.within_theorem);
}

static double OrderOrNone(int order)
{
  return order < 0 ? (double)NAN : order;
}

/* The film's Reynolds number is on the height, and the faster wall's speed or, if it is more, the flux over
 * the height. */
static void PutCauses(TgResult *result, TgSetting setting, const TgComparison *comparison)
{
  static const char *const states[] = {[TG_FILM_UNCHECKED] = "",
                                       [TG_FILM_FULL] = "no",
                                       [TG_FILM_MAY_CAVITATE] = "may",
                                       [TG_FILM_CAVITATES] = "yes"};
  const TgDrive drive = TgSeriesChannel(setting.series)->drive;
  const TgScales scales = setting.scales;
  const TgCavitation *const film = &setting.cavitation;
  const double speed = fmax(fmax(fabs(drive.speeds.bottom), fabs(drive.speeds.top)),
                            comparison->count ? fabs(comparison->models->quantities.Q) : 0);
  const double in_si = scales.viscosity > 0 ? 1 : NAN;
  TgPutText(result, "against", ModelName(setting.causes.best).text);
  TgPutNumber(result, "from_shape", setting.causes.shape);
  TgPutNumber(result, "from_inertia", setting.causes.inertia);
  TgPutNumber(result, "from_cavitation", setting.causes.cavitation);
  TgPutNumber(result, "film_re", drive.re > 0 ? drive.re * speed : NAN);
  TgPutNumber(result, "film_re_water",
              drive.re > 0 ? NAN : in_si * TG_WATER_DENSITY * speed * scales.height / scales.viscosity);
  TgPutText(result, "cavitates", states[film->state]);
  TgPutNumber(result, "lowest_Pa",
              in_si * scales.ambient - film->depth * TgUnitInSi(scales, setting.eps, TG_UNIT_PRESSURE));
  TgPutNumber(result, "cavity_share", film->is_solved || film->state == TG_FILM_FULL ? film->share : NAN);
}

void TgAddVerdict(TgResult *result, TgSetting setting, const TgComparison *comparison, double fe_error,
                  const TgGuarantee *guarantee)
{
  const TgChannel *const channel = TgSeriesChannel(setting.series);
  const TgVerdict verdict =
      comparison->count ? TgJudge(comparison, &setting.cavitation, channel, fe_error, setting.tolerance)
                        : (TgVerdict){NAN, TgUnknownModel(0).relative, NAN, TG_UNDECIDED, -1, NAN, -1, NAN};
  TgAddRow(result);
  TgPutNumber(result, "eps", setting.eps);
  TgPutNumber(result, "tolerance", verdict.tolerance);
  PutMembers(result, "rel_", JUDGED, &verdict.reynolds);
  TgPutNumber(result, "worst", verdict.worst);
  TgPutInteger(result, "reynolds_ok",
               verdict.judgement == TG_UNDECIDED ? (double)NAN : verdict.judgement == TG_MEETS);
  TgPutInteger(result, "lowest_order", OrderOrNone(verdict.lowest_order));
  TgPutNumber(result, "lowest_worst", verdict.lowest_worst);
  TgPutInteger(result, "highest_order", OrderOrNone(verdict.highest_order));
  /* The intervals are those of a full film. */
  const TgGuarantee none = {{NAN, NAN}, {NAN, NAN}, {NAN, NAN}, -1};
  if (guarantee && setting.causes.best == TG_CAVITATING_MODEL) guarantee = &none;
  if (guarantee) {
    TgPutInterval(result, "rel_Q", &guarantee->Q);
    TgPutInterval(result, "rel_dp", &guarantee->dp);
    TgPutInterval(result, "rel_p", &guarantee->p);
    TgPutInteger(result, "guaranteed_order",
                 OrderOrNone(TgMayHaveCavities(&setting.cavitation) ? -1 : guarantee->order));
  }
  TgPutFlag(result, "filtered", channel->stated.is_filtered);
  PutCauses(result, setting, comparison);
  TgPutNumber(result, "rel_Q_lab", verdict.pumped);
}

void TgNoteMissingBounds(TgResult *result, const TgChannel *channel)
{
  const char *const obstacle = TgTheoremObstacle(channel);
  if (obstacle)
    TgAddAside(result, TgPhraseOf("bound, bound_p and bound_sharp are empty: %s.", obstacle).text);
}
