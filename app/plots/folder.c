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

/* ---- Its problem ---- */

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

bool TgFolderIsOfSurfaces(const TgFolder *folder)
{
  return TgJsonNumberAt(folder->record, "period_z") > 0;
}

bool TgFolderVaries(const TgFolder *folder, const char *name)
{
  return TgJsonLists(json_object_get(folder->record, "varied"), name);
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

TgGauge TgFolderGauge(TgFolder *folder, bool of_reynolds)
{
  const TgResult *si =
      json_object_get(folder->options, "ambient_at") ? TgFolderTableIfAny(folder, "si.csv", "eps") : NULL;
  const char *flow = TgCountText(si, "model", "navier_stokes") ? "navier_stokes" : "stokes";
  const size_t row = TgFindText(si, "model", of_reynolds ? "reynolds" : flow, 0);
  const double unit = TgUnitInSi(TgFolderScales(folder), TgFolderEps(folder), TG_UNIT_PRESSURE);
  return (TgGauge){TgCell(si, "pressure_at_ambient_Pa", row) / unit,
                   fmod(TgJsonNumberAt(folder->record, "ambient_x"), 1), TgCell(si, "dp_Pa", row) / unit};
}
