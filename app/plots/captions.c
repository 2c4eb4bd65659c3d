#include "app/plots/captions.h"

/* ---- Units ---- */

/* Those with a symbol appear in titles. */
static const struct {
  const char *name, *symbol, *unit;
} options_in_si[] = {{"v0", "V₀", "m/s"},   {"v1", "V₁", "m/s"},        {"dp", "Δp", "Pa"},
                     {"flux", "Q", "m²/s"}, {"viscosity", "μ", "Pa s"}, {"density", "ρ", "kg/m³"},
                     {"re", "Re", NULL},    {"ambient", NULL, "Pa"},    {"cavitation", NULL, "Pa"},
                     {"width", NULL, "m"}};

TgShownUnit TgShowSi(const char *symbol, double size)
{
  static const char *const prefixes[] = {"n", "µ", "m", "", "k", "M", "G"};
  enum { PLAIN = 3 };
  const bool takes_prefix = !strstr(symbol, "²") && !strstr(symbol, "³") && *symbol != '1' && isnormal(size);
  const int most = *symbol == 'm' ? 0 : PLAIN;
  const int power = takes_prefix ? (int)fmax(-PLAIN, fmin(most, floor(log10(fabs(size)) / 3 + 1e-9))) : 0;
  TgShownUnit unit = {pow(1000, -power), ""};
  (void)snprintf(unit.symbol, sizeof unit.symbol, "%s%s", prefixes[power + PLAIN], symbol);
  return unit;
}

TgShownUnit TgShowUnit(const TgFolder *folder, TgUnit unit, double size)
{
  static const char *const symbols[] = {[TG_UNIT_X] = "m",       [TG_UNIT_Y] = "m",
                                        [TG_UNIT_FLUX] = "m²/s", [TG_UNIT_PRESSURE] = "Pa",
                                        [TG_UNIT_SHEAR] = "Pa",  [TG_UNIT_DRAG] = "N/m",
                                        [TG_UNIT_LOAD] = "N/m",  [TG_UNIT_CONDUCTANCE] = "m²/(Pa s)"};
  const double in_si = TgUnitInSi(TgFolderScales(folder), TgFolderEps(folder), unit);
  const bool is_length = unit == TG_UNIT_X || unit == TG_UNIT_Y;
  if (!isnormal(in_si) || in_si < 0 || !(is_length || TgFolderScales(folder).viscosity > 0))
    return (TgShownUnit){1, ""};
  TgShownUnit shown = TgShowSi(symbols[unit], size * in_si);
  shown.factor *= in_si;
  return shown;
}

TgPhrase TgUnitLabel(const char *name, TgShownUnit unit)
{
  return *unit.symbol ? TgPhraseOf("%s (%s)", name, unit.symbol) : TgPhraseOf("%s", name);
}

TgPhrase TgAmount(double stored, TgShownUnit unit, int digits)
{
  return TgPhraseOf("%.*g%s%s", digits, stored * unit.factor, *unit.symbol ? " " : "", unit.symbol);
}

/* ---- What differs among the cases ---- */

/* A member's name holds "period = 0.001 m" where the values were lengths with units. A batch has its units in
 * its columns' names, as in "dp (Pa)". */
static const char *UnitOf(const TgFolder *folder, const TgResult *table, const char *name)
{
  if (!json_object_get(folder->options, "vary")) return NULL;
  const TgPhrase member = TgPhraseOf(", %s", TgCellText(table, "case", 0));
  const char *part = strstr(member.text, TgPhraseOf(", %s = ", name).text);
  if (part && part[strcspn(part + 1, ",")] == 'm') return "m";
  if (!strcmp(name, "flux") && strstr(member.text, " m3/s")) return "m³/s";
  bool is_in_si = TgFolderHas(folder, "si.csv");
  const char *walls = "gap,top,bottom,polygon,bottom_polygon"; /* whose parameter may have an option's name */
  for (TgPhrase wall; TgNextListed(&walls, &wall);)
    is_in_si &= !TgTextAt(folder->options, wall.text) ||
                !TgFormulaMentions(TgTextAt(folder->options, wall.text), name);
  for (size_t i = 0; i < sizeof options_in_si / sizeof *options_in_si; i++)
    if (!strcmp(name, options_in_si[i].name) && is_in_si) return options_in_si[i].unit;
  return NULL;
}

TgParameter TgParameterOf(TgFolder *folder, const TgResult *table, const char *name, const char *column)
{
  const double size = TgRangeSize(TgColumnRange(table, column));
  const char *unit = UnitOf(folder, table, name);
  TgParameter parameter = {name, TgPhraseOf("%s", column),
                           unit ? TgShowSi(unit, size / 2) : (TgShownUnit){1, ""}, 4};
  for (size_t row = 1; row < TgRowCount(table); row++) {
    const double value = TgCell(table, column, row), step = fabs(value - TgCell(table, column, row - 1));
    if (step > 0) parameter.digits = (int)fmax(parameter.digits, fmin(15, 2 + log10(fabs(value) / step)));
  }
  return parameter;
}

static bool HaveSameCases(const TgResult *a, const TgResult *b)
{
  bool are_same = TgRowCount(a) == TgRowCount(b);
  for (size_t row = 0; are_same && row < TgRowCount(a); row++)
    are_same = !strcmp(TgCellText(a, "case", row), TgCellText(b, "case", row));
  return are_same;
}

TgParameters TgFolderParameters(TgFolder *folder, const TgResult *table)
{
  const TgRange eps = TgColumnRange(table, "eps");
  TgParameters found = {table, json_object_get(folder->options, "vary"),
                        .shows_eps = !TgHasColumn(table, "case") || eps.low < eps.high};
  const json_t *varied = json_object_get(folder->record, "varied");
  for (const char *name;
       found.count < TG_MOST_PARAMETERS && (name = json_string_value(json_array_get(varied, found.count)));) {
    const TgPhrase given = TgPhraseOf("given_%s", name);
    found.items[found.count++] =
        TgParameterOf(folder, table, name, TgHasColumn(table, given.text) ? given.text : name);
  }
  const TgResult *given = found.is_family ? NULL : TgFolderTableIfAny(folder, "case_parameters.csv", "eps");
  if (!given || !HaveSameCases(given, table)) return found;
  found.table = given;
  for (size_t i = 0; i < TgColumnCount(given) && found.count < TG_MOST_PARAMETERS; i++) {
    const char *name = TgColumnName(given, i);
    if (strcmp(name, "case") != 0 && TgCountText(given, name, TgCellText(given, name, 0)) < TgRowCount(given))
      found.items[found.count++] = TgParameterOf(folder, given, name, name);
  }
  return found;
}

TgPhrase TgCaseName(const TgParameters *parameters, size_t row)
{
  TgPhrase values = {""};
  for (const TgParameter *item = parameters->items; item < parameters->items + parameters->count; item++) {
    const double value = TgCell(parameters->table, item->column.text, row);
    const char *text = TgCellText(parameters->table, item->column.text, row);
    if (!*text || strlen(text) > 40 || !strcmp(item->name, "eps") || strlen(values.text) > 100) continue;
    char name[32] = "";
    TgShownUnit unit = item->unit;
    (void)sscanf(item->name, "%31[^(](%15[^)]", name, unit.symbol); /* a batch has "dp (Pa)" */
    values = TgPhraseOf("%s%s%s%s= %s", values.text, *values.text ? ", " : "", name,
                        strchr(item->name, '(') ? "" : " ",
                        isnan(value) ? text : TgAmount(value, unit, item->digits).text);
  }
  const TgPhrase name = TgPhraseStart(TgCellText(parameters->table, "case", row), 60);
  return !*values.text           ? name
         : parameters->is_family ? values
                                 : TgPhraseOf("%s (%s)", name.text, values.text);
}

/* ---- The title ---- */

/* Of a formula or a file's name in a title. A longer one is described. */
enum { LONGEST_WALL = 64 };

/* What does not fit is left out whole, so that there is room for eps and a note. */
static void Append(TgPhrase *title, TgPhrase part, size_t spare)
{
  if (*part.text && strlen(title->text) + strlen(part.text) + spare + 8 < sizeof title->text)
    *title = TgPhraseOf("%s%s%s", title->text, *title->text ? ",   " : "", part.text);
}

enum { SPARE = 48 };

/* The paper's gap goes by its a. */
static TgPhrase FormulaText(const char *symbol, const char *formula)
{
  char first[32], second[32];
  int end = 0;
  if (sscanf(formula, "(1+%31[^)])/2+(1-%31[^)])/2*sin(2*pi*x)%n", first, second, &end) == 2 && end &&
      !formula[end] && !strcmp(first, second) && strcmp(first, "a") != 0 && !strcmp(symbol, "h"))
    return TgPhraseOf("a = %s", first);
  return strlen(formula) <= LONGEST_WALL ? TgPhraseOf("%s = %s", symbol, formula) : (TgPhrase){""};
}

/* By its file, or by its formula as that was typed. Returns whether this says what shape it has. */
static bool AppendWall(TgPhrase *title, const json_t *options, const json_t *formulas, bool is_lower)
{
  const char *path = TgTextAt(options, is_lower ? "bottom_profile" : "profile");
  if (!path) path = TgTextAt(options, is_lower ? "bottom_surface" : "surface");
  const char *formula = TgTextAt(formulas, is_lower ? "bottom" : "top"), *symbol = is_lower ? "b" : "top";
  if (!formula && !is_lower) {
    formula = TgTextAt(formulas, "gap");
    symbol = "h";
  }
  TgPhrase text = {""};
  if (path) text = TgPhraseStart(strrchr(path, '/') ? strrchr(path, '/') + 1 : path, LONGEST_WALL);
  else if (TgTextAt(options, is_lower ? "bottom_polygon" : "polygon")) {
    Append(title, TgPhraseOf("polygonal %s wall", is_lower ? "lower" : "upper"), SPARE);
    return false;
  } else if (!is_lower && json_is_number(json_object_get(options, "a")))
    text = TgPhraseOf("a = %g", TgJsonNumberAt(options, "a"));
  else if (formula) text = FormulaText(symbol, formula);
  Append(title, text, SPARE);
  return *text.text || !formula;
}

static TgPhrase GapText(TgFolder *folder)
{
  const char *name = TgFolderHas(folder, "gap.csv") ? "gap.csv" : "walls.csv";
  const TgRange h = TgColumnRange(TgFolderTableIfAny(folder, name, "h"), "h");
  if (h.low > h.high) return (TgPhrase){""};
  const TgShownUnit unit = TgShowUnit(folder, TG_UNIT_Y, h.high);
  return TgPhraseOf("gap %.3g to %s", h.low * unit.factor, TgAmount(h.high, unit, 3).text);
}

/* Those of -set, but for the varied ones. A later value holds. */
static void AppendParameters(TgPhrase *title, const TgFolder *folder, const char *list)
{
  for (TgAssignment item, later; list && TgNextAssignment(&list, &item);) {
    bool holds = !TgFolderVaries(folder, item.name);
    for (const char *rest = list; TgNextAssignment(&rest, &later);)
      holds &= strcmp(item.name, later.name) != 0;
    if (holds) Append(title, TgPhraseOf("%s = %.*s", item.name, item.value_length, item.value), SPARE);
  }
}

static void AppendDrive(TgPhrase *title, const TgFolder *folder, const json_t *options)
{
  const bool in_si = json_object_get(options, "viscosity") || TgFolderVaries(folder, "viscosity");
  for (size_t i = 0; options_in_si[i].symbol; i++) {
    const char *name = options_in_si[i].name, *symbol = in_si ? options_in_si[i].unit : NULL;
    const double value = TgJsonNumberAt(options, name);
    /* A flow rate through -width is recorded as it was typed. */
    const char *const typed = json_string_value(json_object_get(options, name));
    if (!(typed || json_is_number(json_object_get(options, name))) || TgFolderVaries(folder, name) ||
        (value == 0 && strcmp(name, "flux") != 0))
      continue;
    const TgShownUnit unit = symbol ? TgShowSi(symbol, value) : (TgShownUnit){1, ""};
    const TgPhrase size = typed ? TgPhraseOf("%s", typed) : TgAmount(fabs(value), unit, 4);
    Append(title, TgPhraseOf("%s = %s%s", options_in_si[i].symbol, value < 0 ? "−" : "", size.text), SPARE);
  }
}

TgPhrase TgFolderTitle(TgFolder *folder, const char *note)
{
  const json_t *options = folder->options, *typed = json_object_get(folder->record, "formulas");
  /* The record of a reproduction names no walls. */
  if (!json_object_get(options, "gap") && TgFolderHas(folder, "sweep.json")) {
    options = TgFolderJson(folder, "sweep.json");
    typed = NULL;
  }
  const bool is_family = json_object_get(options, "vary");
  TgPhrase title = {""};
  const bool shows_upper = AppendWall(&title, options, typed ? typed : options, false);
  const bool shows_lower = AppendWall(&title, options, typed ? typed : options, true);
  if (!shows_upper || !shows_lower) Append(&title, GapText(folder), SPARE);
  if (typed || is_family) AppendParameters(&title, folder, TgTextAt(options, "set"));
  AppendDrive(&title, folder, options);
  if (TgJsonNumberAt(options, "angle") != 0)
    Append(&title, TgPhraseOf("driven at %g°", TgJsonNumberAt(options, "angle")), SPARE);
  if (TgJsonNumberAt(folder->record, "frame_speed") != 0)
    Append(&title, TgPhraseOf("seen from the shaped wall"), SPARE);
  if (TgFolderEps(folder) > 0 && !is_family) Append(&title, TgPhraseOf("ε = %.4g", TgFolderEps(folder)), 0);
  Append(&title, TgPhraseOf("%s", note), 0);
  return title;
}
