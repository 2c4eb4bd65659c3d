#include "app/plots/folder.h"

#include "study/paper/rows.h"

#include <unistd.h>

/* One of the three, and for a file its name. */
typedef struct TgKept {
  TgPhrase name;
  TgResult *table;
  json_t *json;
  void *memory;
  struct TgKept *next;
} Kept;

void *TgResize(void *memory, size_t count, size_t size)
{
  memory = count < SIZE_MAX / size ? realloc(memory, count * size + 1) : NULL;
  if (memory) return memory;
  (void)fputs("thingap: out of memory; the tables are whole, and `thingap plot` draws from them\n", stderr);
  _exit(1);
}

static Kept *Keep(TgFolder *folder, const char *name)
{
  Kept *kept = TgResize(NULL, 1, sizeof *kept);
  *kept = (Kept){.name = TgPhraseOf("%s", name), .next = folder->kept};
  return folder->kept = kept;
}

void *TgFolderAllocate(TgFolder *folder, size_t count, size_t size)
{
  return Keep(folder, "")->memory = memset(TgResize(NULL, count, size), 0, count * size);
}

const TgResult *TgFolderKeep(TgFolder *folder, TgResult *table)
{
  return Keep(folder, "")->table = table;
}

const TgResult *TgRowsWhere(TgFolder *folder, const TgResult *table, const char *column, double value)
{
  TgResult *rows = TgResultCreate();
  for (size_t row = 0; row < TgRowCount(table); row++) {
    if (TgCell(table, column, row) != value) continue;
    TgAddRow(rows);
    TgPutCells(rows, table, row, NULL, NULL);
  }
  TgFolderAccept(folder, TgResultFinish(&rows, TG_OK));
  return TgFolderKeep(folder, rows);
}

TgFolder TgFolderOfRun(const char *path, const json_t *record, TgDrawing *drawing)
{
  TgFolder folder = {.drawing = drawing, .record = record, .options = json_object_get(record, "options")};
  (void)snprintf(folder.path.text, sizeof folder.path.text, "%s", path);
  return folder;
}

TgFolder TgFolderOpen(const char *path, TgDrawing *drawing)
{
  TgFolder folder = TgFolderOfRun(path, NULL, drawing);
  if (TgFolderHas(&folder, "run.json")) folder.record = TgFolderJson(&folder, "run.json");
  folder.options = json_object_get(folder.record, "options");
  return folder;
}

TgStatus TgFolderClose(TgFolder *folder)
{
  for (Kept *kept; (kept = folder->kept); free(kept)) {
    folder->kept = kept->next;
    TgResultDestroy(kept->table);
    json_decref(kept->json);
    free(kept->memory);
  }
  return folder->status ? TgFail(folder->status, "%s", folder->message) : TG_OK;
}

bool TgFolderAccept(TgFolder *folder, TgStatus status)
{
  if (status && !folder->status) {
    folder->status = status;
    (void)snprintf(folder->message, sizeof folder->message, "%s", TgLastError());
  }
  return !folder->status;
}

void TgFolderRefuse(TgFolder *folder, const char *name, const char *complaint)
{
  TgFolderAccept(folder, TgFail(TG_BAD_INPUT, "%s: %s", TgPathJoin(folder->path.text, name).text, complaint));
}

/* ---- Its files ---- */

bool TgFolderHas(const TgFolder *folder, const char *name)
{
  if (json_object_get(json_object_get(json_object_get(folder->record, "outputs"), "others"), name))
    return false;
  return access(TgPathJoin(folder->path.text, name).text, F_OK) == 0;
}

static void CheckColumn(TgFolder *folder, const char *name, const TgResult *table, const char *column,
                        bool is_optional)
{
  const double *numbers = TgNumbers(table, column);
  if (!numbers && !is_optional) TgFolderRefuse(folder, name, TgPhraseOf("has no column %s", column).text);
  const bool is_order = !strcmp(column, "order"), is_eps = !strcmp(column, "eps");
  for (size_t row = 0; numbers && row < TgRowCount(table) && !folder->status; row++) {
    const double value = numbers[row];
    const char *needs = NULL;
    if (is_optional ? isnan(value) && *TgCellText(table, column, row) : !isfinite(value)) needs = "a number";
    else if (is_eps && value <= 0) needs = "positive";
    else if (is_order && !(value >= 0 && value <= TG_MAX_ORDER && fmod(value, 2) == 0))
      needs = "an order of the series";
    if (needs)
      TgFolderRefuse(folder, name, TgPhraseOf("line %zu: %s is not %s", row + 2, column, needs).text);
  }
}

const TgResult *TgFolderTable(TgFolder *folder, const char *name, const char *columns)
{
  if (folder->status) return NULL;
  Kept *kept = folder->kept;
  while (kept && strcmp(kept->name.text, name) != 0) kept = kept->next;
  if (!kept) {
    kept = Keep(folder, name);
    TgFolderAccept(folder, TgReadCsv(folder->path.text, name, &kept->table) ? TG_BAD_INPUT : TG_OK);
  }
  for (size_t length; (length = strcspn(columns, "?,")); columns += length + strspn(columns + length, "?,"))
    CheckColumn(folder, name, kept->table, TgPhraseOf("%.*s", (int)length, columns).text,
                columns[length] == '?');
  return folder->status ? NULL : kept->table;
}

const TgResult *TgFolderTableIfAny(TgFolder *folder, const char *name, const char *columns)
{
  return TgFolderHas(folder, name) ? TgFolderTable(folder, name, columns) : NULL;
}

const json_t *TgFolderJson(TgFolder *folder, const char *name)
{
  Kept *kept = Keep(folder, "");
  TgFolderAccept(folder, TgJsonRead(folder->path.text, name, &kept->json) ? TG_BAD_INPUT : TG_OK);
  return kept->json;
}

const char *TgTextAt(const json_t *object, const char *key)
{
  return json_string_value(json_object_get(object, key));
}

TgRange TgColumnRange(const TgResult *table, const char *name)
{
  const double *numbers = TgNumbers(table, name);
  TgRange range = TgRangeEmpty();
  for (size_t row = 0; numbers && row < TgRowCount(table); row++) TgRangeAdd(&range, numbers[row]);
  return range;
}

bool TgHasNumbers(const TgResult *table, const char *name)
{
  return isfinite(TgColumnRange(table, name).low);
}

size_t TgFindText(const TgResult *table, const char *column, const char *text, size_t row)
{
  while (row < TgRowCount(table) && strcmp(TgCellText(table, column, row), text) != 0) row++;
  return row;
}

size_t TgCountText(const TgResult *table, const char *column, const char *text)
{
  size_t count = 0;
  for (size_t row = 0; row < TgRowCount(table); row++) count += !strcmp(TgCellText(table, column, row), text);
  return count;
}

/* ---- Its rows of errors ---- */

TgOrderList TgOrdersOf(const TgResult *table)
{
  bool is_there[TG_MAX_ORDER + 1] = {false};
  for (size_t row = 0; row < TgRowCount(table); row++) is_there[(int)TgCell(table, "order", row)] = true;
  TgOrderList orders = {0};
  for (int order = 0; order <= TG_MAX_ORDER; order += 2)
    if (is_there[order]) orders.values[orders.count++] = order;
  return orders;
}

const TgResult *TgFolderErrors(TgFolder *folder, const char *name)
{
  static const char *const ratios[][2] = {
      {"bound", "bound/err_u"}, {"bound_sharp", "bound_sharp/err_u"}, {"err_u_hi", "err_u_hi/err_u"}};
  TgResult *errors =
      (TgResult *)TgFolderTableIfAny(folder, name,
                                     "eps,order,err_p,err_Q,within_theorem,fe_error?,err_u?,err_omega?,bound?"
                                     ",bound_p?,bound_sharp?,err_u_lo?,err_u_hi?");
  static const char *const bounds[] = {"bound", "bound_p", "bound_sharp"};
  const bool is_in_si = TgFolderHas(folder, "si.csv");
  for (size_t row = TgHasColumn(errors, "is_test") ? 0 : TgRowCount(errors); row-- > 0;) {
    TgSelectRow(errors, row);
    for (size_t i = 0; is_in_si && i < sizeof bounds / sizeof *bounds; i++)
      TgPutNumber(errors, bounds[i], NAN);
    const bool is_outside =
        TgCell(errors, "within_theorem", row) == 0 && !isnan(TgCell(errors, "bound", row));
    TgPutFlag(errors, "trusted", TgIsTrusted(errors, row));
    TgPutFlag(errors, "is_test", TgIsTrusted(errors, row) && !is_outside);
    for (size_t i = 0; i < sizeof ratios / sizeof *ratios; i++)
      TgPutNumber(errors, ratios[i][1], TgCell(errors, ratios[i][0], row) / TgCell(errors, "err_u", row));
  }
  return errors;
}

const TgResult *TgFolderSweep(TgFolder *folder, const char *name)
{
  const TgResult *table = TgFolderTable(folder, name, "") ? TgFolderErrors(folder, name) : NULL;
  const TgOrderList orders = TgOrdersOf(table);
  const double *eps = TgNumbers(table, "eps"), *order = TgNumbers(table, "order");
  bool is_sorted = orders.count && TgRowCount(table) % orders.count == 0;
  for (size_t row = 0; is_sorted && row < TgRowCount(table); row++) {
    const size_t place = row % orders.count;
    is_sorted = order[row] == orders.values[place] &&
                (place ? eps[row] == eps[row - 1] : !row || eps[row] > eps[row - 1]);
  }
  if (!is_sorted)
    TgFolderRefuse(folder, name,
                   "needs rows, sorted by eps and then order, with the same orders at each eps");
  return folder->status ? NULL : table;
}

const TgResult *TgFolderDirect(TgFolder *folder, const char *name, const TgResult *sweep)
{
  const TgResult *direct = TgFolderErrors(folder, name);
  bool is_same = TgRowCount(direct) == TgRowCount(sweep);
  for (size_t row = 0; is_same && row < TgRowCount(sweep); row++)
    is_same = TgCell(direct, "eps", row) == TgCell(sweep, "eps", row) &&
              TgCell(direct, "order", row) == TgCell(sweep, "order", row);
  if (direct && !is_same) TgFolderRefuse(folder, name, "holds other cases than errors.csv");
  return is_same ? direct : NULL;
}

bool TgHasBounds(const TgResult *errors)
{
  for (size_t row = 0; row < TgRowCount(errors); row++)
    if (!isnan(TgCell(errors, "bound", row))) return true;
  return false;
}

/* ---- Its units ---- */

/* Those with a symbol appear in titles. */
static const struct {
  const char *name, *symbol, *unit;
} options_in_si[] = {{"v0", "V₀", "m/s"},   {"v1", "V₁", "m/s"},        {"dp", "Δp", "Pa"},
                     {"flux", "Q", "m²/s"}, {"viscosity", "μ", "Pa s"}, {"density", "ρ", "kg/m³"},
                     {"re", "Re", NULL},    {"ambient", NULL, "Pa"},    {"cavitation", NULL, "Pa"},
                     {"width", NULL, "m"}};

TgScales TgFolderScales(const TgFolder *folder)
{
  return (TgScales){TgJsonNumberAt(folder->record, "height_m"),
                    .viscosity = TgJsonNumberAt(folder->options, "viscosity")};
}

double TgFolderEps(const TgFolder *folder)
{
  const json_t *eps = json_object_get(folder->options, "eps");
  return json_array_size(eps) == 1 ? json_number_value(json_array_get(eps, 0)) : 0;
}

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

/* ---- What differs among its cases ---- */

/* A case's name holds "period = 0.001 m" where the values were lengths with units. */
static const char *UnitOf(const TgFolder *folder, const TgResult *table, const char *name)
{
  const TgPhrase member = TgPhraseOf(", %s", TgCellText(table, "case", 0));
  const char *part = strstr(member.text, TgPhraseOf(", %s = ", name).text);
  if (part && part[strcspn(part + 1, ",")] == 'm') return "m";
  if (!strcmp(name, "flux") && strstr(member.text, " m3/s")) return "m³/s";
  for (size_t i = 0; i < sizeof options_in_si / sizeof *options_in_si; i++)
    if (!strcmp(name, options_in_si[i].name) && TgFolderHas(folder, "si.csv")) return options_in_si[i].unit;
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
  if (!given || TgRowCount(given) != TgRowCount(table)) return found;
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

/* ---- Its models ---- */

const char *TgFolderFlowName(const TgFolder *folder)
{
  const bool has_inertia =
      TgJsonNumberAt(folder->options, "re") > 0 || TgJsonNumberAt(folder->options, "density") > 0;
  return has_inertia && !TgFolderIsOfSurfaces(folder) ? "Navier-Stokes" : "Stokes";
}

static bool IsModel(const TgResult *table, size_t row, const char *model)
{
  return !strcmp(TgCellText(table, "model", row), model);
}

/* In a case's rows, Navier-Stokes comes before Stokes. */
bool TgIsTrueFlow(const TgResult *table, size_t row)
{
  if (!IsModel(table, row, "stokes")) return IsModel(table, row, "navier_stokes");
  while (row-- > 0 && !IsModel(table, row, "stokes"))
    if (IsModel(table, row, "navier_stokes")) return false;
  return true;
}

double TgAmbientPressure(TgFolder *folder, bool of_reynolds)
{
  const TgResult *si =
      json_object_get(folder->options, "ambient_at") ? TgFolderTableIfAny(folder, "si.csv", "eps") : NULL;
  const char *flow = TgCountText(si, "model", "navier_stokes") ? "navier_stokes" : "stokes";
  const size_t row = TgFindText(si, "model", of_reynolds ? "reynolds" : flow, 0);
  return (TgCell(si, "pressure_max_Pa", row) - TgCell(si, "p_max_Pa", row)) /
         TgUnitInSi(TgFolderScales(folder), TgFolderEps(folder), TG_UNIT_PRESSURE);
}

/* ---- Its title ---- */

/* Of a formula or a file's name in a title. A longer one is described. */
enum { LONGEST_WALL = 64 };

/* What does not fit is left out whole, so that there is room for eps and a note. */
static void Append(TgPhrase *title, TgPhrase part, size_t spare)
{
  if (*part.text && strlen(title->text) + strlen(part.text) + spare + 8 < sizeof title->text)
    *title = TgPhraseOf("%s%s%s", title->text, *title->text ? ",   " : "", part.text);
}

enum { SPARE = 48 };

bool TgFolderIsOfSurfaces(const TgFolder *folder)
{
  return TgJsonNumberAt(folder->record, "period_z") > 0;
}

bool TgFolderVaries(const TgFolder *folder, const char *name)
{
  const json_t *names = json_object_get(folder->record, "varied");
  for (size_t i = 0; json_is_string(json_array_get(names, i)); i++)
    if (!strcmp(json_string_value(json_array_get(names, i)), name)) return true;
  return false;
}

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
