/* What leads each report and each summary: the verdict on Reynolds' equation, and the flow's values. */
#include "app/plots/plots.h"
#include "app/reports/sections.h"
#include "text/number.h"

#include <float.h>

/* side is -1 to round down, and 1 to round up. */
static TgNumberText RoundOutward(double value, int side, int digits)
{
  const TgNumberText nearest = TgFormatRounded(value, digits);
  const double shown = strtod(nearest.text, NULL);
  if (!isfinite(value) || side * (shown - value) >= 0) return nearest;
  return TgFormatRounded((double)(shown + side * powl(10, floor(log10(fabs(value))) + 1 - digits)), digits);
}

TgPhrase TgIntervalText(double lo, double hi, int digits)
{
  if (!digits) digits = (int)fmax(3, fmin(DBL_DIG, 2 + log10(fmax(fabs(lo), fabs(hi)) / (hi - lo))));
  return TgPhraseOf("[%s, %s]", RoundOutward(lo, -1, digits).text, RoundOutward(hi, 1, digits).text);
}

/* ---- The verdict, from verdict.csv ---- */

static const TgRelativeError *const errors = tg_relative_errors;

/* Of a batch, in a table that has other things to show. */
enum { FEW_PARAMETERS = 3 };

static TgPhrase ErrorText(const TgResult *verdict, size_t row, int error)
{
  /* The pressure's error is a norm, and so has no sign. */
  return TgPercent(TgCell(verdict, errors[error].column, row), error != TG_REL_P);
}

TgPhrase TgPercent(double fraction, bool is_signed)
{
  if (isnan(fraction)) return TgPhraseOf("-");
  if (fabs(fraction) < 1e-6) return TgPhraseOf("<0.0001%%");
  return TgPhraseOf(fabs(fraction) >= 9.99 ? (is_signed ? "%+.0f%%" : "%.0f%%")
                    : is_signed            ? "%+.3g%%"
                                           : "%.3g%%",
                    100 * fraction);
}

static TgPhrase LargestErrorText(const TgResult *verdict, size_t row)
{
  TgPhrase text = {"zero"};
  double largest = -1;
  for (int i = 0; i < TG_RELATIVE_ERRORS; i++) {
    const double size = fabs(TgCell(verdict, errors[i].column, row));
    if (size > largest) text = TgPhraseOf("%s in %s", ErrorText(verdict, row, i).text, errors[i].name);
    largest = fmax(largest, size);
  }
  return text;
}

static const char *Proviso(const TgResult *verdict)
{
  const bool lacks_inertia =
      TgColumnRange(verdict, "film_re_water").high > 0 || TgColumnRange(verdict, "mean_re").high > 0;
  return lacks_inertia ? "If inertia is negligible, " : "";
}

static bool HasCavities(const TgResult *verdict)
{
  return TgCountText(verdict, "cavitates", "yes") || TgCountText(verdict, "cavitates", "may");
}

static void AddOneVerdict(TgDocument *document, const TgResult *verdict)
{
  const double percent = 100 * TgCell(verdict, "tolerance", 0), is_ok = TgCell(verdict, "reynolds_ok", 0);
  const double lowest = TgCell(verdict, "lowest_order", 0), highest = TgCell(verdict, "highest_order", 0);
  const bool is_full = !HasCavities(verdict);
  const TgPhrase error = TgPhraseOf("largest error is %s", LargestErrorText(verdict, 0).text);
  if (TgCountText(verdict, "cavitates", "yes"))
    TgAddBlock(document, TG_BLOCK_BAD_NEWS, "Reynolds does NOT hold: the film cavitates. %s its %s.",
               strcmp(TgCellText(verdict, "against", 0), "cavitating") ? "In a full film"
                                                                       : "Against the cavitating film,",
               error.text);
  else if (isnan(is_ok) && !is_full)
    TgAddBlock(document, TG_BLOCK_BAD_NEWS,
               "Reynolds is not vouched for, since the film may cavitate. In a full film its %s.",
               error.text);
  else if (isnan(is_ok) && 100 * TgCell(verdict, "worst_hi", 0) <= percent)
    TgAddBlock(document, TG_BLOCK_BAD_NEWS,
               "Reynolds is not vouched for, since the pressure across the gap was not judged. Its %s.",
               error.text);
  else if (isnan(is_ok))
    TgAddBlock(document, TG_BLOCK_BAD_NEWS,
               "This solve is too coarse to tell whether Reynolds is within %g%%; ask for more -digits. "
               "Roughly, its %s.",
               percent, error.text);
  else
    TgAddBlock(document, is_ok != 0 ? TG_BLOCK_GOOD_NEWS : TG_BLOCK_BAD_NEWS,
               "%sReynolds is %swithin %g%%%s: its %s.", is_ok != 0 ? Proviso(verdict) : "",
               is_ok != 0 ? "" : "NOT ", percent,
               TgCell(verdict, "filtered", 0) == 1 ? " for the filtered wall" : "", error.text);
  if (lowest > 0)
    TgAddParagraph(document,
                   "Of the series' orders compared, %.0f is the lowest within %g%%: its largest error is %s.",
                   lowest, percent, TgPercent(TgCell(verdict, "lowest_worst", 0), false).text);
  else if (is_ok == 0 && highest > 0 && is_full)
    TgAddParagraph(document,
                   "None of the series' orders compared, up to %.0f, is within %g%%: use the solved flow.",
                   highest, percent);
}

/* Of one sweep, in which Reynolds holds in the first rows and fails in the rest. Between two eps, its worst
 * error is taken to grow as a power. */
static TgPhrase CrossingText(const TgResult *verdict, size_t good)
{
  const size_t rows = TgRowCount(verdict);
  bool crosses = good > 0 && good < rows && TgRowsOfCase(verdict, 0).end == rows;
  for (size_t row = 0; row < rows; row++) crosses &= TgCell(verdict, "reynolds_ok", row) == (row < good);
  if (!crosses || HasCavities(verdict) || TgCell(verdict, "worst", good - 1) == 0) return (TgPhrase){""};
  const double eps = TgCell(verdict, "eps", good - 1), worst = TgCell(verdict, "worst", good - 1);
  const double power = log(TgCell(verdict, "worst", good) / worst) / log(TgCell(verdict, "eps", good) / eps);
  return TgPhraseOf(" It stops being so near eps = %.2g.",
                    eps * pow(TgCell(verdict, "tolerance", good - 1) / worst, 1 / power));
}

/* A case that an older thingap stored has no verdict. */
static bool IsJudged(const TgResult *verdict, size_t row)
{
  return !isnan(TgCell(verdict, "tolerance", row));
}

static void AddHeadline(TgDocument *document, const TgResult *verdict, const TgParameters *parameters,
                        size_t judged)
{
  size_t good = 0, undecided = 0, if_full = 0, worst = 0;
  for (size_t row = 0; row < TgRowCount(verdict); row++) {
    good += TgCell(verdict, "reynolds_ok", row) == 1;
    const bool is_open = IsJudged(verdict, row) && isnan(TgCell(verdict, "reynolds_ok", row));
    if (is_open && !strcmp(TgCellText(verdict, "cavitates", row), "may")) if_full++;
    else if (is_open) undecided++;
    if (!IsJudged(verdict, worst) || TgCell(verdict, "worst", row) > TgCell(verdict, "worst", worst))
      worst = row;
  }
  const TgRange tolerance = TgColumnRange(verdict, "tolerance");
  TgAddBlock(document, good == judged ? TG_BLOCK_GOOD_NEWS : TG_BLOCK_BAD_NEWS,
             "%sReynolds is within %s in %zu of the %zu cases.%s%s%s", good ? Proviso(verdict) : "",
             tolerance.low == tolerance.high ? TgPhraseOf("%g%%", 100 * tolerance.low).text
                                             : "the case's tolerance",
             good, judged, CrossingText(verdict, good).text,
             if_full ? TgPhraseOf(" In %zu it could be, but the film may cavitate.", if_full).text : "",
             undecided ? TgPhraseOf(" In %zu the solve is too coarse to tell.", undecided).text : "");
  const TgPhrase name = TgCaseName(parameters, worst),
                 eps = TgPhraseOf("eps = %.4g", TgCell(verdict, "eps", worst));
  TgAddParagraph(document, "It is worst at %s%s%s, with %s.", name.text,
                 *name.text && parameters->shows_eps ? ", " : "", parameters->shows_eps ? eps.text : "",
                 LargestErrorText(verdict, worst).text);
}

void TgAddCaseCells(TgDocument *document, const TgParameters *parameters, size_t row, int most)
{
  const TgResult *table = parameters->table;
  if (!parameters->is_family || !parameters->count)
    TgAddCell(document, "case", "%.60s", TgCellText(table, "case", row));
  for (int i = 0; i < parameters->count && (parameters->is_family || i < most); i++) {
    const TgParameter *item = &parameters->items[i];
    const TgPhrase title = TgUnitLabel(TgPhraseStart(item->name, 40).text, item->unit);
    const double value = TgCell(table, item->column.text, row);
    if (!strcmp(item->name, "eps")) continue;
    if (isnan(value))
      TgAddCell(document, title.text, "%.*s", 10 * most, TgCellText(table, item->column.text, row));
    else TgAddCell(document, title.text, "%.*g", item->digits, item->unit.factor * value);
  }
  if (parameters->shows_eps) TgAddNumbers(document, "%.4g", table, row, "eps");
}

static void AddVerdictTable(TgDocument *document, const TgResult *verdict, const TgParameters *parameters)
{
  const bool has_cavities = HasCavities(verdict);
  TgAddParagraph(document,
                 "Reynolds' errors, and the lowest of the series' orders compared that is good enough:");
  for (size_t row = 0; row < TgRowCount(verdict); row++) {
    if (!IsJudged(verdict, row)) continue;
    if (!TgStartRow(document, "verdict.csv")) return;
    TgAddCaseCells(document, parameters, row, FEW_PARAMETERS);
    for (int i = 0; i < TG_RELATIVE_ERRORS; i++) {
      const TgPhrase title = TgPhraseOf("in %s", errors[i].name);
      TgAddCell(document, title.text, "%s", ErrorText(verdict, row, i).text);
      TgStressCell(document, title.text,
                   fabs(TgCell(verdict, errors[i].column, row)) > TgCell(verdict, "tolerance", row));
    }
    const double lowest = TgCell(verdict, "lowest_order", row);
    TgAddCell(document, "order", isnan(lowest) ? "none" : "%.0f", lowest);
    if (has_cavities) TgAddCell(document, "cavitates", "%s", TgCellText(verdict, "cavitates", row));
  }
}

/* A brief document has the first interval alone: that of flux or pressure drop, whichever is left open. */
static void AddGuarantee(TgDocument *document, const TgResult *verdict)
{
  const bool is_brief = document->length == TG_BRIEF, is_one = TgRowCount(verdict) == 1;
  TgPhrase list = {""};
  for (int i = 0; i < TG_RELATIVE_ERRORS && is_one && !(is_brief && *list.text); i++) {
    const double lo = TgCell(verdict, TgPhraseOf("%s_lo", errors[i].column).text, 0),
                 hi = TgCell(verdict, TgPhraseOf("%s_hi", errors[i].column).text, 0);
    if (!isnan(lo) && !isnan(hi))
      list = TgPhraseOf("%s%s in %s is in %s%%", list.text, *list.text ? "; that" : "the error",
                        errors[i].name, TgIntervalText(100 * lo, 100 * hi, 4).text);
  }
  TgAddParagraph(document, "Guaranteed, %sin floating point: %s. %s",
                 is_brief ? "" : "by a theorem evaluated ",
                 *list.text ? list.text : "the intervals in verdict.csv",
                 TgFolderIsOfSurfaces(document->folder) ? "The pressure is an estimate."
                                                        : "Load and friction are estimates.");
  const double order = TgCell(verdict, "guaranteed_order", 0);
  if (is_one && !is_brief && TgHasColumn(verdict, "guaranteed_order"))
    TgAddParagraph(document,
                   isnan(order) ? "No order is guaranteed in these."
                                : "Order %.0f is the lowest that is guaranteed in these.",
                   order);
}

/* The causes of the errors, and how far the verdict can be trusted. */
static void AddProvisos(TgDocument *document, const TgResult *verdict, size_t judged)
{
  size_t filtered = 0;
  for (size_t row = 0; row < TgRowCount(verdict); row++)
    filtered += IsJudged(verdict, row) && TgCell(verdict, "filtered", row) == 1;
  if (judged) TgAddCauses(document, verdict);
  if (filtered)
    TgAddBlock(document, TG_BLOCK_BAD_NEWS,
               "%s for a filtered wall. The measured one has steeper slopes, and Reynolds may be far worse "
               "there; fit it with the defaults to judge it.",
               filtered == judged ? "This verdict is"
                                  : TgPhraseOf("In %zu of the cases the verdict is", filtered).text);
  if (TgFolderIsOfSurfaces(document->folder)
          ? judged
          : TgHasColumn(verdict, "guaranteed_order") && TgCountText(verdict, "cavitates", "yes") < judged)
    AddGuarantee(document, verdict);
  if (judged < TgRowCount(verdict))
    TgAddParagraph(document,
                   "An older thingap stored %zu of the cases, so their loads and relative errors are empty; "
                   "-fresh fills them.",
                   TgRowCount(verdict) - judged);
}

/* ---- The values, from si.csv or, without that, quantities.csv ---- */

/* Where a value is shown: in every table, in those of one case, or only in the full one of those. */
typedef enum { ALWAYS, FOR_ONE, IN_FULL } Room;

static const struct {
  const char *title, *column, *si_column, *unit;
  Room room;
  int beside; /* where in this table a value of the same kind stands, counted from this one; or 0 */
} values[] = {{"flux", "Q", "flux_m2_per_s", "m²/s", ALWAYS, 0},
              {"flux along z", "Q_z", "Q_z", "m²/s", ALWAYS, 0},
              {"flux in the laboratory", "Q_lab", "flux_lab_m2_per_s", "m²/s", ALWAYS, 0},
              {"pressure drop", "dp", "dp_Pa", "Pa", ALWAYS, 0},
              {"aperture", "aperture", "aperture_m", "m", ALWAYS, 0},
              {"aperture along x", "aperture_x", "aperture_x", "m", ALWAYS, 0},
              {"aperture along z", "aperture_z", "aperture_z", "m", ALWAYS, 0},
              {"load", "load", "load_N_per_m", "N/m", ALWAYS, 1},
              {"positive load", "load_positive", "load_positive_N_per_m", "N/m", ALWAYS, 0},
              {"friction", "drag", "drag_N_per_m", "N/m", ALWAYS, -1},
              {"friction, upper wall", "drag_top", "drag_top_N_per_m", "N/m", ALWAYS, -2},
              {"friction along z", "drag_z", "drag_z", "N/m", ALWAYS, 0},
              {"friction coefficient", "friction_coefficient", "friction_coefficient", NULL, ALWAYS, 0},
              {"flow rate", "", "flow_rate_m3_per_s", "m³/s", FOR_ONE, 0},
              {"flow rate in the laboratory", "", "flow_rate_lab_m3_per_s", "m³/s", FOR_ONE, 0},
              {"total load", "", "load_N", "N", FOR_ONE, 1},
              {"total positive load", "", "load_positive_N", "N", FOR_ONE, 0},
              {"total friction", "", "drag_N", "N", FOR_ONE, -1},
              {"total friction, upper wall", "", "drag_top_N", "N", FOR_ONE, -2},
              {"lowest pressure, bearing wall", "p_min", "p_min_Pa", "Pa", IN_FULL, 1},
              {"highest pressure, bearing wall", "p_max", "p_max_Pa", "Pa", IN_FULL, -1},
              {"as a journal: load", "journal_load", "journal_load_N_per_m", "N/m", FOR_ONE, 0},
              {"as a journal, half film: load", "journal_load_positive", "journal_load_positive_N_per_m",
               "N/m", FOR_ONE, 0},
              {"as a journal, half film: attitude, degrees", "attitude_positive_deg", "attitude_positive_deg",
               NULL, FOR_ONE, 0}};
enum { VALUES = sizeof values / sizeof *values, FLUX_ALONG_Z = 1, JOURNAL_VALUES = 3 /* the last ones */ };

/* Of a value, over the one beside it: the round-off, and the most that is put down to a solve's error. */
static const double ROUND_OFF = 1e-10, MOST_NOISE = 1e-4;

/* A brief table leaves out a positive load that is this close to the load. */
static const double SAME_LOAD = 0.01;

typedef struct {
  const TgResult *table, *verdict;
  bool in_si, is_brief;
  bool is_solved;     /* it has more than the series */
  bool has_ambient;   /* a place, so that the load is defined under a pressure drop too */
  bool has_friction;  /* under a pressure drop too; a brief table shows it only if a wall slides */
  bool is_of_surface; /* some case is, so the table has intervals */
  bool is_turned;     /* the drive, along which errors are judged, is not along x */
  bool has_z;         /* some flow has a part along z, so those along x are named so */
  double solve_error; /* relative, and the largest of all cases; not above 0 if it is not known */
} Source;

static bool IsOf(int value, const char *word)
{
  return strstr(values[value].title, word);
}

static double StoredValue(const Source *source, size_t row, int value)
{
  return TgCell(source->table, source->in_si ? values[value].si_column : values[value].column, row);
}

/* Under a pressure drop, a load means something only in a bearing, which has no conductance. Without one,
 * both walls have the same friction. */
static bool IsMeant(const Source *source, size_t row, int value)
{
  const TgResult *const table = source->table;
  const bool has_dp = fabs(TgCell(table, source->in_si ? "dp_Pa" : "dp", row)) > 0;
  if (!has_dp) return !IsOf(value, "upper wall") || isnan(StoredValue(source, row, value - 1));
  if (IsOf(value, "load"))
    return source->has_ambient ||
           isnan(TgCell(table, source->in_si ? "conductance_m2_per_Pa_s" : "conductance", row));
  return !IsOf(value, "friction") || source->has_friction;
}

/* What is zero by symmetry is shown so, and not as its round-off; so is a surface's value whose interval
 * holds zero. Friction is the size of the drag. */
static double Value(const Source *source, size_t row, int value)
{
  if (!IsMeant(source, row, value)) return NAN;
  const double number = StoredValue(source, row, value);
  const char *column = values[value].column;
  if (source->is_of_surface && TgCell(source->table, TgPhraseOf("%s_lo", column).text, row) *
                                       TgCell(source->table, TgPhraseOf("%s_hi", column).text, row) <=
                                   0)
    return 0;
  const double noise = fmax(ROUND_OFF, TgIsTrueFlow(source->table, row) ? source->solve_error : 0);
  const bool is_friction = IsOf(value, "friction") && values[value].unit;
  /* In SI, a force along the film is eps times one across it. */
  const double scale = is_friction && source->in_si ? fmin(1, TgCell(source->table, "eps", row)) : 1;
  if (fabs(number) < noise * scale * fabs(StoredValue(source, row, value + values[value].beside))) return 0;
  return is_friction ? fabs(number) : number;
}

static size_t NextRow(const Source *source, const char *model, size_t row)
{
  return TgFindText(source->table, "model", model, row);
}

static bool Applies(const Source *source, int value)
{
  /* A surface's two apertures say more. */
  if (!strcmp(values[value].column, "aperture") && TgHasNumbers(source->table, "aperture_x")) return false;
  for (size_t row = 0; row < TgRowCount(source->table); row++) {
    const double number = Value(source, row, value);
    if (source->is_brief && IsOf(value, "positive load") &&
        fabs(number - Value(source, row, value - 1)) <= SAME_LOAD * number)
      continue;
    /* A load that cancels is a finding. */
    if (fabs(number) > 0 ||
        (number == 0 && IsOf(value, "load") && values[value].beside && Value(source, row, value + 1) > 0))
      return true;
  }
  return false;
}

static bool IsOneOfTwoFrictions(const Source *source, int value)
{
  return value + 1 < VALUES && IsOf(value + 1, "upper wall") && Applies(source, value + 1);
}

/* Only lengths and pressures take a prefix, and all of one kind the same. */
static TgShownUnit UnitOf(const Source *source, int value)
{
  const char *symbol = source->in_si && values[value].unit ? values[value].unit : "";
  double size = 0;
  for (int other = 0; other < VALUES && TgIsListed(symbol, "m,Pa"); other++)
    if (values[other].unit && !strcmp(values[other].unit, symbol))
      size = fmax(size, TgRangeSize(TgColumnRange(source->table, values[other].si_column)));
  return TgShowSi(symbol, size);
}

static TgPhrase Title(const Source *source, int value)
{
  const TgShownUnit unit = UnitOf(source, value);
  const bool is_part = source->has_z && TgIsListed(values[value].column, "Q,Q_lab,drag,drag_top");
  return TgPhraseOf("%s%s%s%s%s", values[value].title,
                    IsOneOfTwoFrictions(source, value) ? ", lower wall" : "", is_part ? " along x" : "",
                    *unit.symbol ? ", " : "", unit.symbol);
}

static const char *ValueFormat(const Source *source)
{
  return source->is_brief ? "%.4g" : "%.6g";
}

/* Surfaces, and the tables of older runs, have no cell `best`. */
static bool IsBest(const TgResult *table, size_t row)
{
  const double best = TgCell(table, "best", row);
  return isnan(best) ? TgIsTrueFlow(table, row) : best == 1;
}

/* Of each case, the flow that it is judged against; or Reynolds', if none was solved for. */
static size_t NextFlow(const Source *source, size_t row)
{
  if (!source->is_solved) return NextRow(source, "reynolds", row);
  while (row < TgRowCount(source->table) && !IsBest(source->table, row)) row++;
  return row;
}

/* Which of the verdict's errors is that of this value; TG_RELATIVE_ERRORS if none is. */
static int ErrorOf(const Source *source, int value)
{
  int error = 0;
  while (error < TG_RELATIVE_ERRORS &&
         strcmp(errors[error].column + strlen("rel_"), values[value].column) != 0)
    error++;
  const bool is_part = source->is_turned && TgIsListed(values[value].column, "Q,drag");
  return is_part || IsOneOfTwoFrictions(source, value) ? TG_RELATIVE_ERRORS : error;
}

/* With Reynolds' errors. Those that belong to no value get rows of their own. */
static void AddOneFlow(TgDocument *document, const Source *source)
{
  static const char *const models[][2] = {{"navier_stokes", "Navier-Stokes"},
                                          {"stokes", "Stokes"},
                                          {"reynolds", "Reynolds"},
                                          {"cavitating", "cavitating"}};
  const char *const corner = source->in_si ? "on one period" : "without dimensions", *const wrong =
                                                                                         "Reynolds' error";
  const bool as_journal = json_is_true(json_object_get(document->folder->record, "journal"));
  bool is_told[TG_RELATIVE_ERRORS + 1] = {false};
  for (int value = 0; value < (as_journal ? VALUES : VALUES - JOURNAL_VALUES); value++) {
    if ((source->is_brief && values[value].room == IN_FULL) || !Applies(source, value)) continue;
    TgStartRow(document, NULL);
    TgAddCell(document, corner, "%s", Title(source, value).text);
    for (size_t i = 0; i < sizeof models / sizeof *models; i++)
      TgAddNumber(document, models[i][1], ValueFormat(source),
                  UnitOf(source, value).factor * Value(source, NextRow(source, models[i][0], 0), value));
    const int error = ErrorOf(source, value);
    is_told[error] = true;
    if (error < TG_RELATIVE_ERRORS && TgHasNumbers(source->verdict, errors[error].column))
      TgAddCell(document, wrong, "%s", ErrorText(source->verdict, 0, error).text);
  }
  for (int error = 0; error < TG_RELATIVE_ERRORS; error++) {
    if (is_told[error] || !TgHasNumbers(source->verdict, errors[error].column)) continue;
    TgStartRow(document, NULL);
    TgAddCell(document, corner, "%s%s", errors[error].name,
              source->is_turned && error != TG_REL_P ? " along the drive"
              : error == TG_REL_DRAG                 ? ", flat wall"
                                                     : "");
    TgAddCell(document, wrong, "%s", ErrorText(source->verdict, 0, error).text);
  }
}

/* Of one surface, from quantities.csv, whose first row is the Stokes flow. */
static void AddConductance(TgDocument *document)
{
  const TgResult *table = TgFolderTable(document->folder, "quantities.csv",
                                        "mean_gap,contact,K_xx_lo?,K_xx_hi?,K_zz_lo?,K_zz_hi?");
  const double mean = TgCell(table, "mean_gap", 0), direction = TgCell(table, "principal_deg", 0);
  const TgShownUnit unit = TgShowUnit(document->folder, TG_UNIT_Y, mean);
  const char *space = *unit.symbol ? " " : "";
  TgPhrase apertures = {""};
  for (int axis = 0; axis < 2; axis++) {
    const double lo = TgCell(table, axis ? "K_zz_lo" : "K_xx_lo", 0),
                 hi = TgCell(table, axis ? "K_zz_hi" : "K_xx_hi", 0);
    if (!(hi > 0)) continue;
    const TgPhrase aperture = TgIntervalText(unit.factor * cbrt(12 * lo), unit.factor * cbrt(12 * hi), 0);
    apertures = TgPhraseOf("%s%s%s%s%s along %c", apertures.text, *apertures.text ? ", and " : "",
                           aperture.text, space, unit.symbol, "xz"[axis]);
    if (document->length != TG_BRIEF)
      TgAddParagraph(document, "Without dimensions, the true conductance %s lies in %s.",
                     axis ? "K_zz" : "K_xx", TgIntervalText(lo, hi, 0).text);
  }
  if (*apertures.text) TgAddParagraph(document, "The true aperture lies in %s.", apertures.text);
  TgAddParagraph(document, "The mean gap is %s, and %.3g%% of the area touches.%s",
                 TgAmount(mean, unit, 4).text, 100 * TgCell(table, "contact", 0),
                 isnan(direction) ? ""
                                  : TgPhraseOf(" Flow is easiest at %.1f degrees from x.",
                                               (direction < -89.95 ? 90 : round(10 * direction) / 10 + 0.0))
                                        .text);
}

static size_t CountFlows(const Source *source)
{
  size_t count = 0;
  for (size_t row = NextFlow(source, 0); row < TgRowCount(source->table); row = NextFlow(source, row + 1))
    count++;
  return count;
}

/* Where each flow has its row of verdict.csv, that names it, and a brief table ends with its verdict. */
static void AddFlows(TgDocument *document, const Source *source)
{
  const TgResult *const table = source->table, *const verdict =
                                                   TgRowCount(source->verdict) == CountFlows(source)
                                                       ? source->verdict
                                                       : NULL;
  const TgParameters parameters = TgFolderParameters(document->folder, verdict ? verdict : table);
  const bool has_cavities = HasCavities(verdict), was_dp_given = verdict && !TgHasNumbers(verdict, "rel_dp");
  TgPhrase titles[VALUES] = {0};
  double factors[VALUES];
  for (int value = 0; value < VALUES; value++) {
    if (values[value].room == ALWAYS && Applies(source, value) &&
        !(was_dp_given && IsOf(value, "pressure drop")))
      titles[value] = Title(source, value);
    factors[value] = UnitOf(source, value).factor;
  }
  for (size_t row = NextFlow(source, 0), flow = 0;
       row < TgRowCount(table) && TgStartRow(document, source->in_si ? "si.csv" : "quantities.csv");
       row = NextFlow(source, row + 1), flow++) {
    TgAddCaseCells(document, &parameters, verdict ? flow : row, FEW_PARAMETERS);
    for (int value = 0; value < VALUES; value++)
      if (*titles[value].text)
        TgAddNumber(document, titles[value].text, ValueFormat(source),
                    factors[value] * Value(source, row, value));
    if (!verdict || !source->is_brief) continue;
    TgAddCell(document, "Reynolds' largest error", "%s", LargestErrorText(verdict, flow).text);
    if (has_cavities) TgAddCell(document, "cavitates", "%s", TgCellText(verdict, "cavitates", flow));
  }
}

/* The case whose flow has the largest value of sign times that column. */
static void AddOptimum(TgDocument *document, const Source *source, const char *column, int sign,
                       const char *lead, const char *unit)
{
  const TgResult *const table = source->table;
  size_t best = TgRowCount(table);
  for (size_t row = NextFlow(source, 0); row < TgRowCount(table); row = NextFlow(source, row + 1))
    if (TgCell(table, column, row) > 0 &&
        !(sign * TgCell(table, column, row) <= sign * TgCell(table, column, best)))
      best = row;
  if (best == TgRowCount(table)) return;
  const TgParameters parameters = TgFolderParameters(document->folder, table);
  TgAddParagraph(document, "%s, %.4g%s, is at %s%s (model %s).", lead, TgCell(table, column, best), unit,
                 TgCaseName(&parameters, best).text,
                 source->in_si && !json_array_get(json_object_get(document->folder->options, "eps"), 1)
                     ? ""
                     : TgPhraseOf(", eps = %.4g", TgCell(table, "eps", best)).text,
                 TgCellText(table, "model", best));
}

/* Of a family that slides. Without an ambient place, the load depends on where the period is cut. */
static void AddOptima(TgDocument *document, const Source *source)
{
  const json_t *const options = document->folder->options;
  if (!json_object_get(options, "vary") || !json_object_get(options, "ambient_at") ||
      !(TgColumnRange(source->table, "friction_coefficient").high > 0))
    return;
  AddOptimum(document, source, source->in_si ? "load_N_per_m" : "load", 1, "The highest load",
             source->in_si ? " N/m" : "");
  AddOptimum(document, source, "friction_coefficient", -1, "The lowest friction coefficient", "");
}

static Source SourceOf(TgFolder *folder, bool is_brief)
{
  Source source = {.in_si = TgFolderHas(folder, "si.csv"), .is_brief = is_brief};
  source.verdict = TgFolderTableIfAny(
      folder, "verdict.csv",
      "eps,tolerance?,reynolds_ok?,worst?,rel_Q?,rel_dp?,rel_load?,rel_drag?,rel_p?,rel_Q_lab?");
  source.table = TgFolderTableIfAny(folder, source.in_si ? "si.csv" : "quantities.csv", "eps");
  source.is_solved = NextRow(&source, "stokes", 0) < TgRowCount(source.table);
  source.has_ambient =
      json_object_get(folder->options, "ambient_at") || TgHasNumbers(source.verdict, "rel_load");
  source.has_friction = !is_brief || TgHasNumbers(source.verdict, "rel_drag");
  const bool is_solve =
      !strcmp(TgTextAt(folder->record, "command"), "solve") && TgFolderHas(folder, "summary.json");
  const TgResult *const solves =
      json_object_get(folder->record, "cases") ? TgFolderTableIfAny(folder, "solves.csv", "eps") : NULL;
  source.solve_error =
      fmin(MOST_NOISE,
           is_solve ? json_number_value(json_object_get(TgFolderJson(folder, "summary.json"), "fe_error"))
                    : TgColumnRange(solves, "fe_error").high);
  source.is_of_surface = TgHasColumn(source.table, "Q_z");
  source.is_turned = fmod(TgJsonNumberAt(folder->options, "angle"), 180) != 0;
  source.has_z = Applies(&source, FLUX_ALONG_Z);
  return source;
}

static const char *FlowName(const Source *source)
{
  if (source->is_solved && NextRow(source, "cavitating", 0) < TgRowCount(source->table))
    return "The flow that each case is judged against,";
  if (TgCountText(source->table, "model", "navier_stokes")) return "The flow with inertia,";
  return source->is_solved ? "The Stokes flow" : "Reynolds' flow";
}

/* One case gets Stokes beside Reynolds, and several get a row each. */
static void AddValues(TgDocument *document, const Source *source)
{
  TgFolder *folder = document->folder;
  if (!TgRowCount(source->table)) return;
  const bool is_one = !TgHasColumn(source->table, "case") && CountFlows(source) <= 1;
  if (!source->is_brief || !is_one)
    TgAddParagraph(document, "%s %s; forces are on one period, per unit width%s:",
                   is_one ? "The flow" : FlowName(source), source->in_si ? "in SI" : "without dimensions",
                   is_one ? ", and pressures are above ambient" : "");
  if (is_one) AddOneFlow(document, source);
  else AddFlows(document, source);
  if (!is_one) AddOptima(document, source);
  if (is_one && TgFolderIsOfSurfaces(folder)) AddConductance(document);
}

/* In brief, verdicts and values share a table if every case has both. */
void TgAddAnswers(TgDocument *document)
{
  const Source source = SourceOf(document->folder, document->length == TG_BRIEF);
  const TgResult *const verdict = source.verdict;
  const TgParameters parameters = TgFolderParameters(document->folder, verdict);
  const size_t rows = TgRowCount(verdict);
  size_t judged = 0;
  for (size_t row = 0; row < rows; row++) judged += IsJudged(verdict, row);
  const bool can_share = !verdict || (judged == rows && rows == CountFlows(&source));
  const size_t failed =
      TgHasColumn(verdict, "case")
          ? TgCountText(TgFolderTableIfAny(document->folder, "cases.csv", "eps"), "status", "failed")
          : 0;
  if (judged && rows == 1 && !failed) AddOneVerdict(document, verdict);
  else if (judged) AddHeadline(document, verdict, &parameters, judged);
  if (judged && failed) TgAddBlock(document, TG_BLOCK_BAD_NEWS, "That leaves out %zu that failed.", failed);
  if (judged && (source.is_brief ? !can_share : rows > 1 || TgHasColumn(verdict, "case")))
    AddVerdictTable(document, verdict, &parameters);
  if (can_share || !source.is_brief) AddValues(document, &source);
  AddProvisos(document, verdict, judged);
}
