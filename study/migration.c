#include "study/migration.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "expansion/series.h"
#include "study/paper/rows.h"
#include "study/private.h"
#include "text/file.h"
#include "text/words.h"
#include "validate/solve/refinement.h"

/* ---- Whose a file is ---- */

/* A file is known by a witness in its folder, which holds that text near its start. A picture stands here by
 * its stem. */
static const struct {
  const char *witness, *text, *files;
} WITNESSES[] = {
    {"summary.json", "\"omega_norm\"", "summary.json,separations.csv,eddies.csv"},
    {"walls.csv", "x,h,p_bottom,p_top", "walls.csv"},
    {"probes.csv", "x,s,u,v,omega,p", "probes.csv"},
    {"contours.csv", "x,s,h,u,v",
     "contours.csv,throat.csv,fields.vtu,velocity,vorticity,pressure,streamlines,walls,contours,throat"},
    {"quantities.csv", "eps,model,Q", "quantities.csv"},
    {"verdict.csv", "eps,tolerance", "verdict.csv"},
    {"si.csv", "eps,model,period_m", "si.csv"},
    {"errors.csv", "eps,order,err_u", "errors.csv,slopes.csv,solves.csv,errors,report.html"},
    {"sweep.json", "\"format_version\"", "sweep.json,gap.csv,ladder,gap"},
    {"cases.csv", "case,gap,v0,v1,eps,status,message", "cases.csv,map,family"},
    {"tightness.csv", "parameter,value,eps", "tightness.csv,tightness"},
    {"geometry.json", "\"h_min\"", "geometry.json"},
    {"bounds.csv", "eps,order,bound", "bounds.csv"},
    {"advice.csv", "eps,within_theorem", "advice.csv,advice.json"},
    {"flux.csv", "order,Q,Q_error", "flux.csv"},
    {"terms.csv", "x,s,order", "terms.csv"},
    {"profile_fit.csv", "x,data,fit", "profile_fit.csv,profile_fit.json,profile_wall.csv,profile_fit"},
    {"bottom_profile_fit.csv", "x,data,fit",
     "bottom_profile_fit.csv,bottom_profile_fit.json,bottom_profile_wall.csv,bottom_profile_fit"},
    {"point_series.csv", "order,u,v",
     "point_series.csv,point_flow.csv,point,constants,README.md,report.html"},
    {"constants.csv", "k,d_2k", "constants.csv"},
    {"../constants.csv", "k,d_2k", "flux,matrices"},
    {"tighten.csv", "order,regime", "tighten.csv,trials.csv,tighten"},
    {"mesh.msh", "5\n1 1 \"bottom\"\n1 2 \"top\"\n1 3 \"left\"\n1 4 \"right\"\n2 5 \"fluid\"", "mesh.msh"},
};

static bool StartHolds(const char *path, const char *text)
{
  char start[256] = "";
  FILE *const file = fopen(path, "r");
  if (!file) return false;
  const bool holds = fread(start, 1, sizeof start - 1, file) > 0 && strstr(start, text);
  (void)fclose(file);
  return holds;
}

bool TgEarlierReleaseWrote(const char *folder, const char *name)
{
  TgPath known = TgPathJoin("", name);
  const char *const ending = strrchr(name, '.') + 1;
  if (TgIsListed(ending, "svg,png,pdf")) known.text[strcspn(name, ".")] = '\0';
  if (TgIsListed(ending, "py,mac")) known.text[strcspn(name, "._")] = '\0';
  for (size_t i = 0; i < sizeof WITNESSES / sizeof *WITNESSES; i++)
    if (TgIsListed(known.text, WITNESSES[i].files) &&
        StartHolds(TgPathJoin(folder, WITNESSES[i].witness).text, WITNESSES[i].text))
      return true;
  return false;
}

/* An option with a default is recorded whether or not the release had it, and shows in the walls' formulas.
 * No wall was rigid then. */
bool TgEarlierReleaseHadChannel(const char *folder, const json_t *record)
{
  json_t *earlier = NULL;
  bool is_same = !TgJsonRead(folder, "run.json", &earlier) && !json_object_get(earlier, "outputs") &&
                 TgJsonNumberAt(record, "frame_speed") == 0;
  for (const TgOption *option = tg_options; option->name && is_same; option++) {
    const json_t *const then = json_object_get(json_object_get(earlier, "options"), option->name),
                        *const now = json_object_get(json_object_get(record, "options"), option->name);
    is_same = option->part < TG_OF_WALLS || option->fallback || then == now || json_equal(then, now);
  }
  json_decref(earlier);
  return is_same;
}

/* ---- Format 1: words and numbers in a fixed order ---- */

/* Reads a number for each name in the list, each perhaps after its name, and returns the last. *next becomes
 * NULL where there is none. The program's locale is C. */
static double ReadNumbers(const char **next, const char *names, TgResult *result)
{
  double number = NAN;
  for (TgPhrase name; *next && TgNextListed(&names, &name);) {
    const char *const start = *next + strspn(*next, " \n");
    const char *const digits = start + (strncmp(start, name.text, strlen(name.text)) ? 0 : strlen(name.text));
    char *end = NULL;
    TgPutNumber(result, name.text, number = strtod(digits, &end));
    *next = end > digits && strspn(end, " \n") ? end + 1 : NULL;
  }
  return *next ? number : NAN;
}

static const char *MethodName(double method)
{
  return method >= TG_METHOD_AUTO && method <= TG_METHOD_RITZ ? TgMethodName((TgMethod)method) : "";
}

/* As it stands in a key, which leaves out what is zero. */
static TgPhrase KeyPart(const char *name, double value)
{
  return value != 0 ? TgPhraseOf(" %s=%.17g", name, value) : (TgPhrase){""};
}

static const char *ReadKey(const char *text, TgResult *numbers)
{
  char gap[17] = "", mesh[17] = "";
  int length = 0;
  (void)sscanf(text, "thingap stored case, format 1 version %*s solver %*s gap %16s%n", gap, &length);
  const char *next = length ? text + length : NULL;
  const double v0 = ReadNumbers(&next, "v0", NULL), v1 = ReadNumbers(&next, "v1", NULL),
               eps = ReadNumbers(&next, "eps", numbers);
  ReadNumbers(&next, "orders", NULL);
  const double method = ReadNumbers(&next, "method", NULL);
  ReadNumbers(&next, "digits", numbers);
  const double across = ReadNumbers(&next, "across", NULL), along = ReadNumbers(&next, "along", NULL);
  if (!next || sscanf(next, "mesh %16s%n", mesh, &length) != 1) return NULL;
  const bool has_mesh = mesh[strspn(mesh, "0")] != '\0';
  TgPutText(numbers, "key",
            TgPhraseOf("gap=%s%s%s eps=%.10g%s%s%s%s%s%s", gap, KeyPart("v0", v0).text,
                       KeyPart("v1", v1).text, eps, method != 0 ? " method=" : "",
                       method != 0 ? MethodName(method) : "", KeyPart("across", across).text,
                       KeyPart("along", along).text, has_mesh ? " mesh=" : "", has_mesh ? mesh : "")
                .text);
  return next + length;
}

/* The message fills the rest of the text. */
static bool ReadFormat1(const char *text, TgResult *numbers)
{
  TgPutInteger(numbers, "format_version", 1);
  TgPutText(numbers, "build", "release 1");
  const char *next = ReadKey(text, numbers);
  TgResult *const probe = ReadNumbers(&next, "probe", NULL) == 1 ? TgMakePart(numbers, "probe") : NULL;
  TgAddRow(probe);
  ReadNumbers(&next, "x,s", probe);
  TgPutText(numbers, "status", ReadNumbers(&next, "status", NULL) == 1 ? "done" : "inaccurate");
  ReadNumbers(
      &next,
      "Q,omega_norm,p_norm,shear_bottom,flux_spread,fe_error,seconds,series_order,across,along,iterations",
      numbers);
  TgPutText(numbers, "method", MethodName(ReadNumbers(&next, "method", NULL)));
  ReadNumbers(&next, "unknowns", numbers);
  ReadNumbers(&next, "u,v,omega,p", probe);
  const double rows = ReadNumbers(&next, "rows", NULL);
  for (int i = 0; i < rows && next; i++) {
    TgAddRow(TgMakePart(numbers, "errors"));
    ReadNumbers(&next, "order,err_u,err_omega,err_p,err_Q,fe_error,bound,bound_sharp,bound_p,within_theorem",
                TgMakePart(numbers, "errors"));
  }
  if (next) TgPutText(numbers, "message", next);
  return next;
}

/* ---- Format 2: today's names, but nested ---- */

static void FlattenRow(const json_t *row, TgResult *errors)
{
  static const char *const names[] = {"u", "omega", "p", "Q"};
  TgAddRow(errors);
  TgPutJson(errors, row);
  if (TgJsonNumberAt(row, "fe_estimate") == 0) TgPutNumber(errors, "fe_estimate", NAN);
  for (size_t i = 0; json_object_get(row, "intervals") && i < sizeof names / sizeof *names; i++) {
    TgResult *const ends = TgResultCreate();
    TgAddRow(ends);
    TgPutJson(ends, json_object_get(json_object_get(row, "intervals"), names[i]));
    TgPutInterval(errors, TgPhraseOf("err_%s", names[i]).text,
                  &(TgInterval){TgCell(ends, "lo", 0), TgCell(ends, "hi", 0)});
    TgResultDestroy(ends);
  }
}

static bool ReadFormat2(const char *text, TgResult *numbers)
{
  json_t *const document = json_loads(text, 0, NULL);
  const json_t *const rows = json_object_get(document, "rows"), *const probe =
                                                                    json_object_get(document, "probe");
  for (size_t i = 0; i < json_array_size(rows); i++)
    FlattenRow(json_array_get(rows, i), TgMakePart(numbers, "errors"));
  TgPutText(numbers, "status", TgJsonNumberAt(document, "inaccurate") != 0 ? "inaccurate" : "done");
  json_object_del(document, "rows");
  json_object_del(document, "inaccurate");
  TgPutJson(numbers, document);
  TgPutJson(numbers, json_object_get(document, "summary"));
  TgPutText(numbers, "method", MethodName(TgCell(numbers, "method", 0)));
  if (probe) TgAddRow(TgMakePart(numbers, "probe"));
  if (probe) TgPutJson(TgMakePart(numbers, "probe"), probe);
  json_decref(document);
  return TgCell(numbers, "format_version", 0) == 2;
}

TgResult *TgReadEarlierCase(const char *text, size_t size)
{
  TgResult *numbers = TgResultCreate();
  TgAddRow(numbers);
  char *const whole = strndup(text, size);
  const bool is_whole = whole && (*whole == '{' ? ReadFormat2 : ReadFormat1)(whole, numbers);
  free(whole);
  (void)TgResultFinish(&numbers, is_whole ? TG_OK : TG_FAILED);
  return numbers;
}

/* ---- Release 1 may have missed a fine feature of a wall, or trusted a mesh that was too coarse ---- */

/* Two releases' bounds agree this well unless one has missed a feature. */
static const double SAME_BOUND = 1e-6;

/* A smaller error is not worth the work of confirming. */
static const double LEAST_CHECKED = 1e-7;

static void Remark(TgResult *numbers, const char *remark)
{
  const char *const earlier = TgCellText(numbers, "message", 0);
  char message[TG_MESSAGE_SIZE];
  (void)snprintf(message, sizeof message, "%s%s%s", earlier, *earlier ? "; " : "", remark);
  TgPutText(numbers, "message", message);
}

static bool Agrees(const TgResult *errors, const char *name, size_t row, double fresh)
{
  return TgCell(errors, name, row) == fresh || fabs(TgCell(errors, name, row) - fresh) <= SAME_BOUND * fresh;
}

/* Neither release rescaled a gap with h > 1, so its bounds were no guarantee, and said so. They are replaced
 * without a remark. */
static TgStatus ReviewBounds(TgSetting setting, TgResult *numbers, TgResult *errors)
{
  const bool is_tall = TgTheoremScale(TgSeriesGap(setting.series)) > 1;
  if (!is_tall && TgCell(numbers, "format_version", 0) > 1) return TG_OK;
  const int highest = (int)TgCell(errors, "order", TgRowCount(errors) - 1);
  bool is_corrected = false;
  for (size_t row = 0; row < TgRowCount(errors); row++) {
    TgBounds fresh;
    const TgStatus status =
        TgSeriesBoundsAmong(setting.series, setting.eps, (int)TgCell(errors, "order", row), highest, &fresh);
    if (status) return status;
    if (Agrees(errors, "within_theorem", row, fresh.within_theorem) &&
        Agrees(errors, "bound", row, fresh.bound) && Agrees(errors, "bound_sharp", row, fresh.bound_sharp) &&
        Agrees(errors, "bound_p", row, fresh.bound_p))
      continue;
    is_corrected |= !is_tall || TgCell(errors, "within_theorem", row) != 0;
    TgSelectRow(errors, row);
    TgPutBounds(errors, fresh);
  }
  if (is_corrected) Remark(numbers, "release 1's bounds or within_theorem were wrong, and are corrected");
  return TG_OK;
}

static TgStatus ReviewNorms(TgSetting setting, TgResult *numbers, TgResult *errors)
{
  const int count = (int)fmin((double)TgRowCount(errors), TG_MOST_ORDERS);
  int orders[TG_MOST_ORDERS];
  double claimed = LEAST_CHECKED, refuted = 0;
  for (int i = 0; i < count; i++) {
    orders[i] = (int)TgCell(errors, "order", i);
    claimed = fmax(claimed, TgCell(errors, "fe_error", i));
  }
  TgIntervals intervals;
  const TgStatus status =
      TgSeriesIntervals(setting.series, setting.eps, count, orders, TgDigitsToVerify(claimed), &intervals);
  if (status && status != TG_INACCURATE) return status;
  bool is_confirmed = true;
  for (int i = 0; i < count; i++) {
    const double before = TgCell(errors, "fe_error", i);
    TgOrderErrors norms = {orders[i], TgCell(errors, "err_u", i), TgCell(errors, "err_omega", i),
                           TgCell(errors, "err_p", i), .fe_error = before};
    const double worst = TgVerifyErrors(&intervals.errors[i], &norms) - before;
    if (norms.fe_error > before) refuted = fmax(refuted, norms.fe_error);
    TgSelectRow(errors, i);
    TgPutNumber(errors, "fe_error", norms.fe_error);
    is_confirmed &= worst < TG_TRUSTED_ERROR || !TgIsTrusted(errors, i);
  }
  if (!is_confirmed)
    Remark(numbers,
           "the intervals are too wide to confirm release 1's norms to 1%; -fresh solves the case again");
  if (refuted == 0) return TG_OK;
  Remark(numbers, TgPhraseOf("release 1's norms lie outside their intervals, so fe_error is raised to %.2g; "
                             "-fresh solves the case again",
                             refuted)
                      .text);
  if (TgCell(numbers, "digits", 0) > 0 && refuted > pow(10, -TgCell(numbers, "digits", 0)))
    TgPutText(numbers, "status", "inaccurate");
  return TG_OK;
}

static void Review(TgSetting setting, TgResult *numbers)
{
  TgResult *const errors = TgMakePart(numbers, "errors");
  TgStatus status = ReviewBounds(setting, numbers, errors);
  if (!status && TgCell(numbers, "format_version", 0) == 1 && !TgSeriesIsExact(setting.series))
    status = ReviewNorms(setting, numbers, errors);
  if (!status) return;
  Remark(numbers, "an earlier release's result could not be checked");
  Remark(numbers, TgLastError());
}

/* ---- Release 2 had no size of the pressure, and took the drag for a period cut at x = 0 ---- */

/* The Ritz solve then has six digits. */
static const double RITZ_TOLERANCE = 1e-3;

/* From a relative error, which has no cancellation, where there is one. */
static double Difference(double relative, double model, double stokes)
{
  return isnan(relative) ? model - stokes : relative * stokes;
}

static TgStatus UpgradeModel(TgSeries *series, double eps, const TgQuantities *stokes, TgFlowModel *model)
{
  const TgStatus status = TgSeriesQuantities(series, eps, model->order, &model->quantities);
  model->Q_error = Difference(model->relative.Q, model->quantities.Q, stokes->Q);
  model->dp_error = Difference(model->relative.dp, model->quantities.dp, stokes->dp);
  model->p_error = isnan(model->relative.p) ? 0 : model->relative.p * stokes->p_rms;
  return status;
}

/* The pressure on the second wall was not stored; nor the integral of p x, which the sizes need under a
 * pressure drop. Between smooth walls the Ritz solve finds them. *doubt is the relative one in Stokes' size.
 */
static TgStatus CompleteByRitz(TgSeries *series, double eps, TgComparison *comparison, double *doubt)
{
  TgOrders orders = {.count = comparison->count - 1};
  for (int i = 0; i < orders.count; i++) orders.values[i] = comparison->models[i + 1].order;
  TgMeshFreeFlow flow;
  const TgStatus status =
      TgCompareWithoutMesh(series, eps, &orders, RITZ_TOLERANCE, &flow, &(TgGuarantee){.order = 0});
  if (status) return status;
  comparison->models->quantities.p_min_opposite = flow.comparison.models->quantities.p_min_opposite;
  comparison->models->quantities.p_fall = flow.comparison.models->quantities.p_fall;
  if (comparison->models->quantities.dp == 0) return TG_OK;
  comparison->models->quantities.p_size = flow.comparison.models->quantities.p_size;
  for (int i = 1; i < comparison->count && TgSeriesChannel(series)->drive.kind == TG_DRIVE_FLUX; i++)
    comparison->models[i].p_error = flow.comparison.models[i].p_error;
  *doubt = flow.summary.fe_error;
  return TG_OK;
}

/* With corners, or where that fails, Reynolds' integral stands in for it. That is wrong by at most the rms of
 * Reynolds' error times the spread of x. Returns the relative doubt in the size. */
static double SizeByReynolds(const TgFluidShape *shape, TgComparison *comparison)
{
  TgQuantities *const stokes = &comparison->models[0].quantities;
  const TgFlowModel *const reynolds = &comparison->models[1];
  const double excess = pow(reynolds->quantities.p_size, 2) - pow(reynolds->quantities.p_rms, 2);
  const double square = fmax(pow(stokes->p_rms, 2) + excess, pow(stokes->dp, 2) / 12);
  stokes->p_size = sqrt(square);
  return fabs(stokes->dp) * sqrt(shape->variance) * reynolds->p_error / square;
}

static TgStatus Upgrade(TgSeries *series, double eps, const TgFlowSummary *summary, TgComparison *comparison)
{
  const TgChannel *const channel = TgSeriesChannel(series);
  const TgFluidShape shape = TgFluidShapeOf(channel);
  TgQuantities *const stokes = &comparison->models->quantities;
  stokes->drag -= stokes->dp * shape.bottom_rise;
  stokes->drag_top = stokes->dp * shape.area - stokes->drag;
  stokes->p_size = stokes->p_rms = summary->p_norm / sqrt(shape.area);
  stokes->p_fall = fmax(stokes->p_max - stokes->p_min, fabs(stokes->dp));
  TgStatus status = TG_OK;
  for (int i = 1; i < comparison->count && !status; i++)
    status = UpgradeModel(series, eps, stokes, &comparison->models[i]);
  double doubt = 0;
  if (status) return status;
  if (CompleteByRitz(series, eps, comparison, &doubt) != TG_OK && stokes->dp != 0) {
    doubt = SizeByReynolds(&shape, comparison);
    for (int i = 1; i < comparison->count && channel->drive.kind == TG_DRIVE_FLUX; i++)
      comparison->models[i].p_error = NAN;
  }
  TgRelateModels(series, summary, comparison);
  /* It scales the error, and so shifts it by only this much. */
  comparison->doubt.p = fmax(comparison->doubt.p, doubt * comparison->models[1].relative.p);
  return TG_OK;
}

/* Its load between walls with corners missed by up to 5.5 fe_error p_size on random polygons, where the doubt
 * allows for 3. Only a solve can mend that, so the doubt grows, and the case says so. */
static void DoubtLoad(TgComparison *comparison, TgResult *numbers)
{
  const double load = comparison->models->quantities.load;
  comparison->doubt.load *= 4;
  if (isfinite(load) && load != 0)
    Remark(
        numbers,
        TgPhraseOf("at corners release 2's load may be off by %.1g of itself, which is more than fe_error; "
                   "-fresh solves the case again",
                   comparison->doubt.load)
            .text);
}

/* For corners under a given flux, the size of the pressure's error needs a new solve. */
bool TgCanMigrate(const TgStudy *study, const TgResult *numbers)
{
  const TgChannel *const channel = &study->problem.channel;
  return !TgPart(numbers, "models") || channel->drive.kind == TG_DRIVE_DP || !TgChannelHasCorners(channel);
}

TgStatus TgMigrate(TgStudy *study, TgResult *numbers)
{
  TgStatus status = TgStudyBegin(study, TG_FOR_ENTRY, TG_NEEDS_EPS);
  if (status) return status;
  const TgSetting setting = TgSettingAt(study, 0);
  Review(setting, numbers);
  TgComparison comparison;
  TgLoadComparison(numbers, NULL, &comparison);
  const TgFlowSummary summary = {.Q = TgCell(numbers, "Q", 0),
                                 .omega_norm = TgCell(numbers, "omega_norm", 0),
                                 .p_norm = TgCell(numbers, "p_norm", 0),
                                 .fe_error = TgCell(numbers, "fe_error", 0)};
  if (comparison.count) status = Upgrade(setting.series, setting.eps, &summary, &comparison);
  if (comparison.count && !status && TgChannelHasCorners(&study->problem.channel))
    DoubtLoad(&comparison, numbers);
  if (comparison.count && !status) TgStoreComparison(numbers, &comparison);
  return TgStudyEnd(study, status);
}
