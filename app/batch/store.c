#include "app/batch/store.h"

#include <dirent.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "study/migration.h"
#include "text/status.h"

enum { FORMAT_VERSION = 3, DIGEST_LENGTH = 16, CHECKSUM_SIZE = 27 };

/* Two eps this near are one, as two machines round it. */
static const double EPS_ROUND_OFF = 1e-13;

/* A fitted wall is scaled to a gap of 1, and its fit loses a few digits at most. */
static const double FIT_ROUND_OFF = 1e-13;

static TgPhrase Hexadecimal(uint64_t digest)
{
  return TgPhraseOf("%016" PRIx64, digest);
}

/* ---- A file ---- */

static TgPhrase ChecksumLine(const char *bytes, size_t size)
{
  return TgPhraseOf("\nchecksum %s\n", Hexadecimal(TgDigest(bytes, size)).text);
}

char *TgEncodeCase(TgResult *numbers)
{
  char *text = NULL;
  size_t size = 0;
  FILE *const stream = open_memstream(&text, &size);
  if (!stream) return NULL;
  TgPutInteger(numbers, "format_version", FORMAT_VERSION);
  const bool is_sealed =
      TgDumpJson(numbers, 0, stream) && !fflush(stream) && fputs(ChecksumLine(text, size).text, stream) >= 0;
  if (!fclose(stream) && is_sealed) return text;
  free(text);
  return NULL;
}

TgResult *TgDecodeCase(const char *bytes, size_t size)
{
  if (size <= CHECKSUM_SIZE) return NULL;
  size -= CHECKSUM_SIZE;
  if (memcmp(bytes + size, ChecksumLine(bytes, size).text, CHECKSUM_SIZE) != 0) return NULL;
  json_t *const document = json_loadb(bytes, size, 0, NULL);
  const bool is_current = TgJsonNumberAt(document, "format_version") == FORMAT_VERSION;
  TgResult *numbers = is_current ? TgResultCreate() : TgReadEarlierCase(bytes, size);
  if (is_current) TgAddRow(numbers);
  if (is_current) TgPutJson(numbers, document);
  json_decref(document);
  (void)TgResultFinish(&numbers, TG_OK);
  return numbers;
}

static TgResult *ReadCase(const TgStore *store, const char *name)
{
  char *bytes = NULL;
  size_t size = 0;
  if (TgFileRead(TgPathJoin(store->folder.text, name).text, TG_MOST_CASE_BYTES, &bytes, &size)) return NULL;
  TgResult *const numbers = TgDecodeCase(bytes, size);
  free(bytes);
  return numbers;
}

/* ---- The run before ---- */

static void NoteWall(TgStore *store, const char *formula)
{
  if (formula) json_object_set_new_nocheck(store->walls, formula, json_true());
}

/* A sweep has no cases.csv. One that was killed has no tables at all, but a shard's run.json names its wall.
 */
static void ReadEarlierRun(TgStore *store, const char *out)
{
  json_t *sweep = NULL;
  TgResult *solves = NULL;
  (void)TgJsonRead(out, "run.json", &store->record);
  if (TgReadCsv(out, "cases.csv", &store->earlier) && !TgJsonRead(out, "sweep.json", &sweep) &&
      !TgReadCsv(out, "solves.csv", &solves))
    store->earlier = TgResultCreate();
  for (size_t row = 0; row < TgRowCount(solves); row++) {
    TgAddRow(store->earlier);
    TgPutJson(store->earlier, sweep);
    TgPutCells(store->earlier, solves, row, "eps", NULL);
  }
  NoteWall(store, json_string_value(json_object_get(json_object_get(store->record, "options"), "gap")));
  for (size_t row = 0; row < TgRowCount(store->earlier); row++) {
    NoteWall(store, TgCellText(store->earlier, "gap", row));
    NoteWall(store, TgCellText(store->earlier, "bottom", row));
  }
  TgResultDestroy(solves);
  json_decref(sweep);
}

/* The length of a wave such as *cos(2*pi*x) at the start of the text, or 0. */
static int WaveLength(const char *text)
{
  int length = 0;
  (void)sscanf(text, "*%*3[cosin](%*[0-9]*pi*x)%n", &length);
  return length;
}

/* Reads the number at the start of the text, or else NaN. It passes over waves whose amplitude is round-off,
 * since a formula leaves out those that happen to be zero. The program's locale is C. */
static double TakeNumber(const char **text)
{
  char *end;
  const double number = strtod(*text, &end);
  if (end == *text) return NAN;
  const int wave = fabs(number) <= FIT_ROUND_OFF ? WaveLength(end) : 0;
  *text = end + wave;
  return wave ? TakeNumber(text) : number;
}

/* Whether two formulas differ only in their terms' round-off. */
static bool AreSameFit(const char *first, const char *second)
{
  while (*first || *second) {
    const double a = TakeNumber(&first), b = TakeNumber(&second);
    const bool is_term = strchr("+-", *first) || WaveLength(first);
    if (isnan(a) && isnan(b) && *first == *second) {
      first += *first != '\0';
      second += *second != '\0';
    } else if (!(fabs(a - b) <= (is_term ? FIT_ROUND_OFF : 0))) return false;
  }
  return true;
}

/* A wall that is fitted to data differs by round-off between machines and between releases, so it goes by the
 * earlier run's formula, if that has one that is the same but for round-off. */
static const char *EarlierFormula(const TgStore *store, const char *formula)
{
  if (json_object_get(store->walls, formula)) return formula;
  for (void *wall = json_object_iter(store->walls); wall; wall = json_object_iter_next(store->walls, wall))
    if (AreSameFit(formula, json_object_iter_key(wall))) return json_object_iter_key(wall);
  return formula;
}

/* So does a dp or a flux in SI, which the fit's largest gap has scaled. */
static double EarlierDrive(const TgStore *store, const char *name, double value)
{
  const double *const earlier = TgNumbers(store->earlier, name);
  for (size_t row = 0; earlier && row < TgRowCount(store->earlier); row++)
    if (fabs(earlier[row] - value) <= FIT_ROUND_OFF * fabs(value)) return earlier[row];
  return value;
}

/* Rewrites a row of the table "cases" as the earlier run had it. */
static void TakeEarlierFit(const TgStore *store, TgResult *cases, size_t row)
{
  static const char *const walls[] = {"gap", "bottom"}, *const drives[] = {"dp", "flux"};
  TgSelectRow(cases, row);
  for (int i = 0; i < 2 && TgCell(cases, "is_fitted", row) > 0; i++) {
    TgPutText(cases, walls[i], EarlierFormula(store, TgCellText(cases, walls[i], row)));
    TgPutNumber(cases, drives[i], EarlierDrive(store, drives[i], TgCell(cases, drives[i], row)));
  }
}

static double NumberOrZero(const TgResult *cases, const char *name, size_t row)
{
  return isnan(TgCell(cases, name, row)) ? 0 : TgCell(cases, name, row);
}

/* What tells a row of cases.csv from any other. */
static TgPhrase Identity(const TgResult *cases, size_t row)
{
  const char *const bottom = TgCellText(cases, "bottom", row);
  return TgPhraseOf("%" PRIx64 " %" PRIx64 " %.17g %.17g %.17g %.17g %.10g",
                    TgDigestOfText(TgCellText(cases, "gap", row)), TgDigestOfText(*bottom ? bottom : "0"),
                    TgCell(cases, "v0", row), TgCell(cases, "v1", row), NumberOrZero(cases, "dp", row),
                    NumberOrZero(cases, "flux", row), TgCell(cases, "eps", row));
}

json_t *TgStoreLeftOver(const TgStore *store, const TgResult *cases)
{
  const TgResult *const earlier = store->earlier;
  json_t *const left = json_object();
  for (size_t row = 0; row < TgRowCount(earlier); row++)
    if (strcmp(TgCellText(earlier, "status", row), "failed") != 0)
      json_object_set_new(
          left, Identity(earlier, row).text,
          TgJsonText(TgCaseLabel(TgCellText(earlier, "case", row), TgCell(earlier, "eps", row)).text));
  TgResult *const now = TgResultCreate();
  for (size_t row = 0; row < TgRowCount(cases) && json_object_size(left) > 0; row++) {
    TgAddRow(now);
    TgPutCells(now, cases, row, NULL, NULL);
    TakeEarlierFit(store, now, row);
    json_object_del(left, Identity(now, row).text);
  }
  TgResultDestroy(now);
  return left;
}

/* ---- The index ---- */

/* Options that only make the solver print change no result. Their order does not matter. */
static uint64_t DigestOfOptions(json_t *options)
{
  uint64_t digest = 0;
  for (void *option = json_object_iter(options); option; option = json_object_iter_next(options, option)) {
    const char *const name = json_object_iter_key(option), *const value = json_string_value(
                                                               json_object_iter_value(option));
    if (!strstr(name, "_view") && !strstr(name, "_monitor") && !strstr(name, "_converged_reason"))
      digest += TgDigestOfText(name) * (2 * TgDigestOfText(value ? value : "") + 1);
  }
  return digest;
}

static TgKey WithSolver(TgKey key, uint64_t solver)
{
  const size_t used = strlen(key.text);
  if (solver)
    (void)snprintf(key.text + used, sizeof key.text - used, " solver=%.16s", Hexadecimal(solver).text);
  return key;
}

TgStore TgStoreLocate(const char *out, json_t *solver_options)
{
  return (TgStore){.folder = TgPathJoin(out, "store"), .solver = DigestOfOptions(solver_options)};
}

void TgStoreClear(TgStore *store)
{
  json_decref(store->index);
  json_decref(store->record);
  json_decref(store->walls);
  TgResultDestroy(store->earlier);
  *store = (TgStore){0};
}

static TgStatus Enter(TgStore *store, TgPhrase digest, const char *name)
{
  if (!json_object_get(store->index, digest.text))
    json_object_set_new_nocheck(store->index, digest.text, json_array());
  return json_array_append_new(json_object_get(store->index, digest.text), json_string_nocheck(name))
             ? TgOutOfMemory()
             : TG_OK;
}

/* Files are named KEY-REQUEST.case. One with another name is asked for its key, which then leaves the
 * solver's options open: it serves a run with none, or with those of the run before. */
static TgStatus EnterFile(TgStore *store, const char *name)
{
  const char *const ending = strrchr(name, '.');
  if (!ending || strcmp(ending, ".case") != 0) return TG_OK;
  if (strcspn(name, "-") == DIGEST_LENGTH) return Enter(store, TgPhraseOf("%.*s", DIGEST_LENGTH, name), name);
  if (store->solver && store->solver != DigestOfOptions(json_object_get(store->record, "solver_options")))
    return TG_OK;
  TgResult *const numbers = ReadCase(store, name);
  TgKey key;
  (void)snprintf(key.text, sizeof key.text, "%s", TgCellText(numbers, "key", 0));
  TgResultDestroy(numbers);
  return Enter(store, Hexadecimal(TgDigestOfText(WithSolver(key, store->solver).text)), name);
}

TgStatus TgStoreRead(TgStore *store, const char *out)
{
  store->index = json_object();
  store->walls = json_object();
  ReadEarlierRun(store, out);
  struct dirent **files = NULL;
  const int count = scandir(store->folder.text, &files, NULL, alphasort);
  TgStatus status = TG_OK;
  for (int i = 0; i < count; i++) {
    if (!status) status = EnterFile(store, files[i]->d_name);
    free(files[i]);
  }
  free(files);
  return status;
}

/* ---- Finding a case ---- */

static uint64_t SolverOf(const TgStore *store, const TgCase *item)
{
  return TgStudyRequest(item->study).may_use_elements ? store->solver : 0;
}

static bool IsOutdated(const TgResult *numbers)
{
  return TgCell(numbers, "format_version", 0) < FORMAT_VERSION;
}

/* The largest estimate among the orders; NaN if one is missing. */
static double WorstError(const TgResult *errors, const TgOrders *orders)
{
  double worst = 0;
  int found = 0;
  for (size_t row = 0; row < TgRowCount(errors) && found < orders->count; row++) {
    if (TgCell(errors, "order", row) != orders->values[found]) continue;
    worst = fmax(worst, TgCell(errors, "fe_error", row));
    found++;
  }
  return found == orders->count ? worst : NAN;
}

/* How far a stored case of the same key is from what solving would give, or infinity if it does not serve.
 * One that fell short serves the same request, which would fall short again, and any other for digits that it
 * has. */
static double Distance(const TgCase *item, TgResult *numbers)
{
  const TgRequest request = TgStudyRequest(item->study);
  const TgResult *const errors = TgPart(numbers, "errors");
  const double more_digits = TgCell(numbers, "digits", 0) - request.digits,
               more_orders = (double)TgRowCount(errors) - request.orders.count,
               worst =
                   request.is_surface ? TgCell(numbers, "fe_error", 0) : WorstError(errors, &request.orders);
  if (!(fabs(TgCell(numbers, "eps", 0) - item->eps) <= EPS_ROUND_OFF * item->eps) || !(more_digits >= 0) ||
      (more_digits > 0 && !request.digits) || isnan(worst) ||
      (item->has_probe && !TgPart(numbers, "probe")) ||
      !(IsOutdated(numbers) ? TgCanMigrate : TgNumbersServe)(item->study, numbers))
    return INFINITY;
  const bool fell_short = !strcmp(TgCellText(numbers, "status", 0), "inaccurate");
  if (request.refuses_rough_norms && !fell_short && worst > pow(10, -request.digits)) return INFINITY;
  if (fell_short && more_digits + more_orders > 0) {
    if (!request.digits || worst > pow(10, -request.digits)) return INFINITY;
    TgPutText(numbers, "status", "done");
    TgPutText(numbers, "message", "");
  }
  /* In order of weight: a case that lacks the quantities; digits; orders; one to migrate; and the estimate.
   */
  return 1e6 * !TgPart(numbers, "models") + 200 * more_digits + 4 * more_orders + 2 * IsOutdated(numbers) +
         fmin(worst, 1);
}

/* Takes the nearest file of the key. */
static void Search(const TgStore *store, TgCase *item, const TgResult *like)
{
  TgKey bare;
  if (TgStudyKey(TgCaseStudy(item), like, &bare)) return;
  const TgKey key = WithSolver(bare, SolverOf(store, item));
  const json_t *const names = json_object_get(store->index, Hexadecimal(TgDigestOfText(key.text)).text);
  double nearest = INFINITY;
  for (size_t i = 0; i < json_array_size(names); i++) {
    TgResult *const numbers = ReadCase(store, json_string_value(json_array_get(names, i)));
    const char *const its = TgCellText(numbers, "key", 0);
    const double distance =
        !strcmp(its, key.text) || !strcmp(its, bare.text) ? Distance(item, numbers) : INFINITY;
    TgResultDestroy(distance < nearest ? item->numbers : numbers);
    if (distance < nearest) item->numbers = numbers;
    nearest = fmin(nearest, distance);
  }
}

bool TgStoreLoad(const TgStore *store, TgCase *item)
{
  if (json_object_size(store->index) == 0) return false;
  Search(store, item, NULL);
  TgResult *its = NULL;
  if (item->numbers || !TgStudyRequest(item->study).is_fitted || TgStudyTable(item->study, "cases", &its))
    return IsOutdated(item->numbers);
  TakeEarlierFit(store, its, 0);
  Search(store, item, its);
  TgResultDestroy(its);
  return item->numbers != NULL;
}

/* ---- Keeping one ---- */

static uint64_t DigestOfRequest(const TgResult *numbers)
{
  const TgResult *const errors = TgPart(numbers, "errors");
  const double request[] = {TgCell(numbers, "eps", 0), TgCell(numbers, "digits", 0),
                            TgPart(numbers, "probe") != NULL};
  return TgDigest(request, sizeof request) ^
         TgDigest(TgNumbers(errors, "order"), TgRowCount(errors) * sizeof(double));
}

/* The checksum shows a file that a power cut has torn, so no case waits for the disk. */
TgStatus TgStoreSave(const TgStore *store, const TgCase *item, TgResult *numbers)
{
  TgKey key;
  TgStatus status = TgStudyKey(TgCaseStudy(item), NULL, &key);
  if (status) return status;
  key = WithSolver(key, SolverOf(store, item));
  TgPutText(numbers, "key", key.text);
  if (!TgHasColumn(numbers, "digits")) TgPutInteger(numbers, "digits", TgStudyRequest(item->study).digits);
  char *const text = TgEncodeCase(numbers);
  const TgPhrase name = TgPhraseOf("%s-%s.case", Hexadecimal(TgDigestOfText(key.text)).text,
                                   Hexadecimal(DigestOfRequest(numbers)).text);
  TgFile *file = NULL;
  status = text ? TgFileCreate(store->folder.text, name.text, &file) : TgOutOfMemory();
  if (!status) TgFileWrite(file, text, strlen(text));
  free(text);
  return TgFileFinishUnsynced(file, status);
}

TgStatus TgStoreAdopt(const TgStore *store, TgCase *item)
{
  const TgStatus status = IsOutdated(item->numbers) ? TgMigrate(TgCaseStudy(item), item->numbers) : TG_OK;
  return status ? status : TgStoreSave(store, item, item->numbers);
}
