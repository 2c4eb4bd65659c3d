#define _DEFAULT_SOURCE /* GLOB_BRACE */
#include "app/batch/outputs.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "study/migration.h"
#include "text/file.h"
#include "text/result.h"
#include "text/status.h"
#include "text/words.h"

static const char REDRAWN[] = ".thingap-redrawn";

#define PICTURES(stems) "{" stems "}.{svg,png,pdf}"
#define FITS "{,bottom_}profile_{fit.csv,fit.json,wall.csv}," PICTURES("{,bottom_}profile_fit")
#define ERRORS "{errors,slopes,solves}.csv"
#define ONE_GAP "gap.csv,{sweep,geometry}.json," PICTURES("ladder,gap")

/* A command may write the files of each row whose traits it has. The patterns are the shell's, with commas
 * between. tests/commands/test_inputs.py finds a file that is missing here. */
static const struct Row {
  const char *commands;
  uint64_t traits;
  const char *patterns;
  bool is_lasting; /* it is no result of a channel, so only its own command replaces it */
} ROWS[] = {
    {"bound,mesh,series,solve,sweep", TG_WRITES_FITS, FITS, false},
    {"batch,family", TG_WRITES_FITS, "profiles/[1-9]*/{" FITS "}", false},
    {"batch,bound,family,solve,sweep", 0, "{quantities,verdict}.csv", false},
    {"batch,bound,family,solve,sweep", TG_WRITES_SI, "si.csv", false},
    {"batch,family,sweep", 0, ERRORS ",report.html," PICTURES("errors"), false},
    {"batch,family", 0, "{cases,case_parameters}.csv", false},
    {"batch", 0, PICTURES("worst"), false},
    {"batch,family,sweep", TG_WRITES_SURFACES, "bounds.csv", false},
    {"sweep", TG_WRITES_SURFACES, PICTURES("family"), false},
    {"solve", TG_WRITES_SURFACES | TG_WRITES_FIELDS, PICTURES("gap,flux"), false},
    {"family", 0, "tightness.csv," PICTURES("tightness,map,family"), false},
    {"sweep", 0, ONE_GAP, false},
    {"bound", 0, "{bounds,advice}.csv,{geometry,advice}.json", false},
    {"series", 0, "{flux,growth,best_order}.csv," PICTURES("growth"), false},
    {"series", TG_WRITES_PROBES, "terms.csv", false},
    {"solve", 0, "summary.json,{walls,separations,eddies}.csv", false},
    {"solve", TG_WRITES_PROBES, "probes.csv", false},
    {"solve", TG_WRITES_FIELDS,
     "report.html,fields.vtu,contours.csv," PICTURES("velocity,vorticity,pressure,streamlines,walls"), false},
    {"reproduce", 0, "README.md,report.html,point_{flow,series}.csv," PICTURES("constants,point"), false},
    {"reproduce", 0, "a0.{2,01}/{run.json,report.html,{,direct/}" ERRORS "," ONE_GAP "}", false},
    {"reproduce", 0,
     "a0.{2,01}/{{contours,throat}.csv," PICTURES("errors,contours,throat,pressure,vorticity") "}", false},
    {"constants,reproduce", 0, "constants.csv", true},
    {"constants", 0, "exact/{flux,matrices_[0-9][0-9]}.{py,mac}", true},
    {"mesh", 0, "mesh.msh", true},
    {"tighten", 0, "{tighten,trials}.csv," PICTURES("tighten"), true},
    {"batch,bound,constants,family,mesh,reproduce,series,solve,sweep,tighten", 0, "run.json", true},
};

/* ---- The lock keeps two runs out of one folder, also from different machines. The system frees that of a
 * process that is killed. Where the file system has no locks, nothing is kept out; where they hold on one
 * node only, only the runs on that node are. ---- */

/* Each holder locks the byte HOLDERS. To join or to leave takes the byte DOOR, for a moment, so that nobody
 * mistakes one who is just removing the file for a run. */
enum { DOOR, HOLDERS };

static int LockByte(int descriptor, int command, short type, int byte)
{
  return fcntl(descriptor, command,
               &(struct flock){.l_type = type, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1});
}

static bool IsStillNamed(const TgFolderLock *lock)
{
  struct stat opened, named;
  return !fstat(lock->descriptor, &opened) && !stat(lock->path.text, &named) && opened.st_ino == named.st_ino;
}

/* False if the folder or its file system allows no lock. */
static bool EnterDoor(TgFolderLock *lock)
{
  enum { ATTEMPTS = 100 }; /* each is lost only to a run that ends just then */
  for (int i = 0; i < ATTEMPTS; i++) {
    lock->descriptor = open(lock->path.text, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (lock->descriptor < 0) return false;
    const bool locked = !LockByte(lock->descriptor, F_SETLKW, F_WRLCK, DOOR);
    if (locked && IsStillNamed(lock)) return true;
    close(lock->descriptor);
    if (!locked) break;
  }
  return false;
}

/* Fails at once if another process holds the folder, unless both ask to share it. */
static TgStatus Lock(const char *folder, bool shared, TgFolderLock *lock)
{
  lock->path = TgPathJoin(folder, ".thingap-lock");
  if (!EnterDoor(lock)) return TG_OK;
  lock->held = !LockByte(lock->descriptor, F_SETLK, shared ? F_RDLCK : F_WRLCK, HOLDERS);
  if (lock->held) {
    LockByte(lock->descriptor, F_SETLK, F_UNLCK, DOOR);
    return TG_OK;
  }
  const bool taken = errno == EACCES || errno == EAGAIN;
  close(lock->descriptor);
  if (!taken) return TG_OK;
  return TgFail(
      TG_BAD_INPUT,
      "another thingap is at work in %.400s; wait until it ends, or choose another folder. Only runs "
      "with -shard can share one",
      folder);
}

static void Unlock(TgFolderLock *lock)
{
  if (!lock->held) return;
  if (!LockByte(lock->descriptor, F_SETLKW, F_WRLCK, DOOR) &&
      !LockByte(lock->descriptor, F_SETLK, F_WRLCK, HOLDERS) && IsStillNamed(lock))
    unlink(lock->path.text);
  close(lock->descriptor);
  lock->held = false;
}

/* ---- The files that are there ---- */

/* A walk over each file that some command could have written, once for each row that names it. Start from
 * {0}, and go on to its end. */
typedef struct {
  const struct Row *row;
  const char *path, *inside, *name; /* the whole, from the output folder on, and its last part */
  TgPath folder;
  TgStatus status; /* the walk ends early once this is a failure */
  glob_t matches;
  size_t next;
} Found;

static TgStatus Match(const char *top, const struct Row *row, glob_t *matches)
{
  enum { PATTERNS_SIZE = 1024 };
  char pattern[2 * TG_PATH_SIZE + PATTERNS_SIZE], *end = pattern;
  for (; *top; top++) {
    if (strchr("\\*?[]{},~", *top)) *end++ = '\\';
    *end++ = *top;
  }
  (void)snprintf(end, PATTERNS_SIZE, "{%s}", row->patterns);
  return glob(pattern, GLOB_BRACE, NULL, matches) == GLOB_NOSPACE ? TgOutOfMemory() : TG_OK;
}

static bool NextFile(const TgOutputs *outputs, Found *file)
{
  const TgPath top = TgPathJoin(outputs->folder, "");
  while (file->status || file->next == file->matches.gl_pathc) {
    globfree(&file->matches);
    *file = (Found){file->row ? file->row + 1 : ROWS, .status = file->status};
    if (file->status || file->row == ROWS + sizeof ROWS / sizeof *ROWS) return false;
    file->status = Match(top.text, file->row, &file->matches);
  }
  file->path = file->matches.gl_pathv[file->next++];
  file->inside = file->path + strlen(top.text);
  file->name = strrchr(file->path, '/') + 1;
  file->folder = TgPathJoin("", file->path);
  file->folder.text[file->name - file->path] = '\0';
  return true;
}

static bool MayWrite(const TgOutputs *outputs, const Found *file)
{
  const char *const ending = strrchr(file->name, '.') + 1;
  if (!TgIsListed(outputs->command, file->row->commands) || (file->row->traits & ~outputs->traits))
    return false;
  if (!strcmp(ending, "pdf")) return outputs->traits & TG_WRITES_PDF;
  return !(outputs->traits & TG_WRITES_NO_TABLES) || TgIsListed(ending, "svg,png,html,md");
}

/* ---- The ledger ---- */

static json_t *EntriesOf(const TgOutputs *outputs)
{
  return json_object_get(outputs->ledger, "files");
}

/* NULL for what cannot be read as a file. */
static json_t *DigestOf(const char *path)
{
  uint64_t digest = 0;
  return TgFileDigest(path, &digest) ? NULL : json_sprintf("%016" PRIx64, digest);
}

/* NULL unless thingap wrote the folder's run.json. */
static json_t *ReadRecord(const char *folder)
{
  json_t *record = NULL;
  if (!TgJsonRead(folder, "run.json", &record) && json_object_get(record, "format_version") &&
      json_object_get(record, "command"))
    return record;
  json_decref(record);
  return NULL;
}

/* A record is known by what it says. */
static bool IsOurs(const TgOutputs *outputs, const Found *file)
{
  const bool is_record = !strcmp(file->name, "run.json");
  const json_t *const entry = json_object_get(EntriesOf(outputs), file->inside);
  json_t *const found = is_record ? ReadRecord(file->folder.text) : entry ? DigestOf(file->path) : NULL;
  const bool is_ours = is_record ? found != NULL : json_equal(entry, found);
  json_decref(found);
  return is_ours;
}

/* Enters the files that such a run may write; for NULL, those of an earlier release. */
static TgStatus EnterFiles(TgOutputs *outputs, const TgOutputs *writer)
{
  Found file = {0};
  while (NextFile(outputs, &file)) {
    const bool is_its = writer ? MayWrite(writer, &file) : TgEarlierReleaseWrote(file.folder.text, file.name);
    json_t *const digest = is_its && strcmp(file.name, "run.json") != 0 ? DigestOf(file.path) : NULL;
    if (digest && json_object_set_new(EntriesOf(outputs), file.inside, digest)) file.status = TgOutOfMemory();
  }
  return file.status;
}

static TgStatus ReadLedger(TgOutputs *outputs)
{
  json_t *const record = ReadRecord(outputs->folder), *const stored = json_object_get(record, "outputs");
  const bool has_ledger = json_is_object(json_object_get(stored, "files"));
  outputs->ledger = has_ledger ? json_incref(stored) : json_pack("{s{}}", "files");
  TgOutputs killed = {.command = json_string_value(json_object_get(stored, "command")),
                      .traits = (unsigned)json_integer_value(json_object_get(stored, "traits"))};
  TgStatus status = outputs->ledger ? TG_OK : TgOutOfMemory();
  if (!status && record && !has_ledger) status = EnterFiles(outputs, NULL);
  json_t *redrawn = NULL;
  (void)TgJsonRead(outputs->folder, REDRAWN, &redrawn);
  json_object_update(EntriesOf(outputs), json_object_get(redrawn, "files"));
  json_decref(redrawn);
  if (!status && killed.command) status = EnterFiles(outputs, &killed);
  json_decref(record);
  return status;
}

/* ---- A run's steps ---- */

/* It names the first input that is in the way, or else the first file. */
static TgStatus CheckFiles(const TgOutputs *outputs)
{
  Found file = {0};
  TgPath first = {""};
  int count = 0;
  while (NextFile(outputs, &file)) {
    const bool is_input = TgProtectedAs(file.path);
    if (!MayWrite(outputs, &file) || (!is_input && IsOurs(outputs, &file))) continue;
    if (count++ == 0 || (is_input && !TgProtectedAs(first.text))) first = TgPathJoin("", file.path);
  }
  if (file.status || count == 0) return file.status;
  const char *const input = TgProtectedAs(first.text);
  if (input) TgSetLastError("writes %.400s, which would destroy your input %.400s", first.text, input);
  else
    TgSetLastError("would replace %.400s, which thingap did not write, or which has been changed since",
                   first.text);
  return TgFail(TG_BAD_INPUT, "this command %s%s; choose another folder, or move your file", TgLastError(),
                count > 1 ? TgPhraseOf(" (one of %d such files)", count).text : "");
}

/* The folder must exist before it is checked, since its path may lead through a new folder and "..". */
TgStatus TgOutputsClaim(TgOutputs *outputs, bool is_shared)
{
  TgStatus status = outputs->traits & TG_WRITES_NO_TABLES ? TG_OK : TgFolderCreate(outputs->folder);
  if (!status) status = Lock(outputs->folder, is_shared, &outputs->lock);
  if (!status) status = ReadLedger(outputs);
  return status ? status : CheckFiles(outputs);
}

TgStatus TgOutputsBegin(TgOutputs *outputs)
{
  const TgStatus status = CheckFiles(outputs);
  if (!status && (json_object_set_new(outputs->ledger, "command", json_string(outputs->command)) ||
                  json_object_set_new(outputs->ledger, "traits", json_integer(outputs->traits))))
    return TgOutOfMemory();
  return status;
}

/* A folder inside the output folder goes with its last file. */
static TgStatus RemoveIfOurs(TgOutputs *outputs, const Found *file)
{
  if (TgProtectedAs(file->path) || !IsOurs(outputs, file))
    return json_object_set(json_object_get(outputs->ledger, "others"), file->inside, json_true())
               ? TgOutOfMemory()
               : TG_OK;
  json_object_del(EntriesOf(outputs), file->inside);
  const TgStatus status = TgFileRemove(file->folder.text, file->name);
  if (file->name != file->inside) (void)rmdir(file->folder.text);
  return status;
}

TgStatus TgOutputsClear(TgOutputs *outputs, const char *channel, const char *written)
{
  const char *const earlier = json_string_value(json_object_get(outputs->ledger, "channel"));
  const bool is_other_channel = channel && (!*channel || !earlier || strcmp(channel, earlier) != 0);
  json_object_set_new(outputs->ledger, "others", json_object());
  Found file = {0};
  while (NextFile(outputs, &file)) {
    const bool is_stale =
        TgIsListed(outputs->command, file.row->commands) || (is_other_channel && !file.row->is_lasting);
    if (is_stale && strcmp(file.inside, "run.json") != 0 && !TgIsListed(file.inside, written))
      file.status = RemoveIfOurs(outputs, &file);
  }
  if (file.status || !channel) return file.status;
  return json_object_set_new(outputs->ledger, "channel", json_string(channel)) ? TgOutOfMemory() : TG_OK;
}

TgStatus TgOutputsEnd(TgOutputs *outputs)
{
  json_t *const before = json_copy(EntriesOf(outputs));
  TgStatus status = EnterFiles(outputs, outputs);
  const bool only_draws = outputs->traits & TG_WRITES_NO_TABLES,
             is_same = json_equal(before, EntriesOf(outputs));
  json_decref(before);
  json_object_del(outputs->ledger, "command");
  json_object_del(outputs->ledger, "traits");
  if (status || (only_draws && is_same)) return status;
  return only_draws ? TgJsonWrite(outputs->folder, REDRAWN, outputs->ledger)
                    : TgFileRemove(outputs->folder, REDRAWN);
}

void TgOutputsRelease(TgOutputs *outputs)
{
  json_decref(outputs->ledger);
  Unlock(&outputs->lock);
  *outputs = (TgOutputs){0};
}
