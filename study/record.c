/* What a study says of itself: its key in a store, and its part of run.json. Both follow the table of
 * options.
 */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "study/surfaces.h"
#include "text/file.h"
#include "text/number.h"
#include "text/words.h"

const TgOptions *TgStudyOptions(const TgStudy *study)
{
  return &study->problem.options;
}

TgRequest TgStudyRequest(const TgStudy *study)
{
  const TgProblem *const problem = &study->problem;
  TgSolveSettings settings = problem->asked.settings;
  settings.goal = problem->options.use == TG_FOR_SOLVE ? TG_GOAL_FIELDS : TG_GOAL_ERRORS;
  return (TgRequest){.eps = problem->asked.eps,
                     .orders = problem->asked.orders,
                     .digits = problem->asked.settings.digits,
                     .tolerance = problem->asked.tolerance,
                     .refuses_rough_norms =
                         !problem->surface && problem->asked.corner_norms == TG_CORNER_NORMS_ASKED,
                     .may_use_elements = !problem->channel.gap || problem->surface ||
                                         !TgStartsWithRitz(&problem->channel, &settings),
                     .is_fitted = problem->walls.measured != NULL,
                     .is_surface = problem->surface != NULL,
                     .has_channel = problem->channel.gap && !TgIsSurface(&problem->options)};
}

json_t *TgStudyLabels(const TgStudy *study)
{
  json_t *const labels = json_copy(study->problem.options.labels);
  if (!TgLabelParameters(&study->problem.options, labels)) return labels;
  json_decref(labels);
  return NULL;
}

/* Beside a viscosity. A bare length need not be in metres. */
static bool IsSiWhenBare(const TgOption *option)
{
  return option->part == TG_OF_DRIVE && option->si && strcmp(option->si, "m") != 0;
}

void TgPutGivenChannel(TgResult *result, const TgStudy *study)
{
  const TgOptions *const options = &study->problem.options;
  for (const TgOption *option = tg_options; option->name; option++) {
    if (option->part < TG_OF_WALLS || option->form == TG_FORM_ASSIGNMENTS ||
        !TgOptionGiven(options, option->name))
      continue;
    const char *const text = TgOptionText(options, option->name);
    if (!text) continue;
    const char *const si = option->form == TG_FORM_LENGTH ? "m"
                           : option->si                   ? TgSiUnitOf(option, text)
                                                          : NULL;
    double value = 0;
    bool has_unit = false;
    if (si && !TgParseQuantity(text, si, &value, &has_unit) &&
        (has_unit || (IsSiWhenBare(option) && TgOptionGiven(options, "viscosity"))))
      TgPutNumber(result, TgPhraseOf("%s (%s)", option->name, si).text, value);
    else TgPutText(result, option->name, TgPhraseStart(text, 200).text);
  }
}

/* ---- The key ---- */

/* Machines differ in the last bit of a list. */
enum { EPS_DIGITS = 10 };

static void Add(TgKey *key, const char *name, const char *value)
{
  const size_t used = strlen(key->text);
  (void)snprintf(key->text + used, sizeof key->text - used, "%s%s=%s", used ? " " : "", name, value);
}

static void AddDigest(TgKey *key, const char *name, uint64_t digest)
{
  Add(key, name, TgPhraseOf("%016" PRIx64, digest).text);
}

static void AddNumber(TgKey *key, const char *name, double value)
{
  if (value != 0) Add(key, name, TgFormatRounded(value, 17).text);
}

/* A file counts by its contents. */
static TgStatus AddOptions(TgKey *key, const TgProblem *problem, TgOptionPart part)
{
  TgStatus status = TG_OK;
  for (const TgOption *option = tg_options; option->name && !status; option++) {
    if (!option->is_keyed || option->part != part || !(option->uses & problem->options.use)) continue;
    const void *const field = (const char *)problem + option->field;
    const char *const text = TgOptionText(&problem->options, option->name);
    uint64_t digest = 0;
    if (option->form == TG_FORM_INTEGER) AddNumber(key, option->name, *(const int *)field);
    else if (option->form == TG_FORM_CHOICE) {
      if (*(const int *)field) Add(key, option->name, text);
    } else if (option->form != TG_FORM_FILE) AddNumber(key, option->name, *(const double *)field);
    else if (text && !(status = TgFileDigest(text, &digest))) AddDigest(key, option->name, digest);
  }
  return status;
}

/* A surface's stored law serves every drive. */
static TgKey ChannelKey(const TgProblem *problem, const TgResult *like, double eps, bool with_drive)
{
  const TgChannel *const channel = &problem->channel;
  TgKey key = {""};
  AddDigest(&key, "gap", TgDigestOfText(like ? TgCellText(like, "gap", 0) : TgWallName(problem, true)));
  if (channel->bottom || !channel->gap)
    AddDigest(&key, "bottom",
              TgDigestOfText(like ? TgCellText(like, "bottom", 0) : TgWallName(problem, false)));
  if (TgIsSurface(&problem->options)) {
    const TgSurfaceCase item = TgSurfaceCaseOf(problem, eps);
    AddNumber(&key, "period_z", item.period_z);
    AddNumber(&key, "slider", item.slider);
    if (!with_drive) return key;
    AddNumber(&key, "angle", problem->angle);
  }
  (void)AddOptions(&key, problem, TG_OF_DRIVE);
  if (channel->drive.kind == TG_DRIVE_FLUX) Add(&key, "drive", "flux");
  AddNumber(&key, "value",
            like ? TgCell(like, channel->drive.kind == TG_DRIVE_FLUX ? "flux" : "dp", 0)
                 : channel->drive.value);
  if (channel->gap && TgChannelLoadsTop(channel)) Add(&key, "load", "top");
  return key;
}

TgStatus TgStudyKey(const TgStudy *study, const TgResult *like, TgKey *key)
{
  *key = ChannelKey(&study->problem, like, study->only_eps, false);
  Add(key, "eps", TgFormatRounded(study->only_eps, EPS_DIGITS).text);
  return AddOptions(key, &study->problem, TG_OF_SOLVE);
}

TgKey TgStudyChannelKey(const TgStudy *study, bool with_units)
{
  const TgProblem *const problem = &study->problem;
  TgKey key = ChannelKey(problem, NULL, 1, true);
  if (!with_units) return key;
  AddNumber(&key, "frame_speed", problem->channel.stated.frame_speed);
  AddNumber(&key, "own_eps", problem->walls.eps);
  AddNumber(&key, "height", problem->scales.height);
  AddNumber(&key, "viscosity", problem->scales.viscosity);
  return key;
}

/* ---- run.json ---- */

static json_t *ValueOf(const TgOptions *options, const TgOption *option)
{
  if (option->form == TG_FORM_FLAG) return json_boolean(TgOptionGiven(options, option->name));
  const char *const text = TgOptionText(options, option->name);
  double number = 0;
  if (!text) return NULL;
  if (option->form <= TG_FORM_FILE || (IsSiWhenBare(option) ? TgParseQuantity(text, option->si, &number, NULL)
                                                            : TgParseNumber(text, &number)))
    return TgJsonText(text);
  return number == floor(number) && fabs(number) < 1e15 ? json_integer((json_int_t)number)
                                                        : json_real(number);
}

json_t *TgRecordOptions(const TgOptions *options)
{
  json_t *const values = json_object();
  for (const TgOption *option = tg_options; option->name; option++) {
    const bool is_recorded = (option->uses & options->use) && strncmp(option->name, "options_file", 12) != 0;
    json_t *const value = is_recorded ? ValueOf(options, option) : NULL;
    if (value) json_object_set_new(values, option->name, value);
  }
  if (options->operand) json_object_set_new(values, "input", TgJsonText(json_string_value(options->operand)));
  return values;
}

static void RecordWalls(const TgProblem *problem, json_t *record, json_t *values)
{
  const TgChannel *const channel = &problem->channel;
  if (channel->gap) json_object_set_new(values, "gap", TgJsonText(TgCurveFormula(channel->gap)));
  if (channel->bottom) json_object_set_new(values, "bottom", TgJsonText(TgCurveFormula(channel->bottom)));
  if (channel->bottom) json_object_set_new(values, "top", TgJsonText(TgCurveFormula(channel->top)));
  if (problem->scales.height > 0) json_object_set_new(record, "height_m", json_real(problem->scales.height));
  if (channel->stated.is_filtered)
    json_object_set_new(record, "filter", TgJsonText(problem->walls.measured->filter_note));
}

static void RecordChannel(const TgProblem *problem, json_t *record, json_t *values)
{
  const TgSpeeds speeds = TgChannelGivenSpeeds(&problem->channel);
  const json_t *const varied = json_object_get(record, "varied");
  if (!TgJsonLists(varied, "v0")) json_object_set_new(values, "v0", json_real(speeds.bottom));
  if (!TgJsonLists(varied, "v1")) json_object_set_new(values, "v1", json_real(speeds.top));
  if (!TgHasSineGap(&problem->options) || TgJsonLists(varied, "a")) json_object_del(values, "a");
  json_object_set_new(record, "formulas", /* as they were typed */
                      json_pack("{sO* sO* sO*}", "gap", json_object_get(values, "gap"), "top",
                                json_object_get(values, "top"), "bottom", json_object_get(values, "bottom")));
  if (!varied) RecordWalls(problem, record, values);
  else if (problem->walls.eps > 0 && !TgOptionGiven(&problem->options, "eps")) json_object_del(values, "eps");
}

void TgStudyRecord(const TgStudy *study, json_t *record)
{
  const TgProblem *const problem = &study->problem;
  const TgList eps = problem->asked.eps;
  json_t *const values = json_object_get(record, "options"), *const orders = json_array();
  for (int i = 0; i < problem->asked.orders.count; i++)
    json_array_append_new(orders, json_integer(problem->asked.orders.values[i]));
  if (problem->asked.orders.count) json_object_set(values, "orders", orders);
  json_decref(orders);
  if (eps.count) json_object_set_new(values, "eps", TgJsonNumbers(eps.count, eps.values));
  if (problem->asked.settings.digits)
    json_object_set_new(values, "digits", json_integer(problem->asked.settings.digits));
  else json_object_del(values, "digits");
  if (!TgHasMaps(&problem->options)) json_object_del(values, "edges");
  if (problem->channel.gap || problem->surface) RecordChannel(problem, record, values);
}
