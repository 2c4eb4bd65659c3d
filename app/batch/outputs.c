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
    {"batch,family,sweep", TG_WRITES_SURFACES, "bounds.csv," PICTURES("family"), false},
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

typedef struct {
  const struct Row *row;
  const char *path, *inside, *name; /* the whole, from the output folder on, and its last part */
  TgPath folder;
} Found;

typedef TgStatus (*Visitor)(TgOutputs *outputs, const Found *file, void *context);

/* Visits each file that some command could have written, once for each row that names it. */
static TgStatus VisitFiles(TgOutputs *outputs, Visitor visit, void *context)
{
  enum { PATTERNS_SIZE = 1024 };
  char pattern[2 * TG_PATH_SIZE + PATTERNS_SIZE], *end = pattern;
  const TgPath top = TgPathJoin(outputs->folder, "");
  for (const char *c = top.text; *c; c++) {
    if (strchr("\\*?[]{},~", *c)) *end++ = '\\';
    *end++ = *c;
  }
  TgStatus status = TG_OK;
  for (const struct Row *row = ROWS; row < ROWS + sizeof ROWS / sizeof *ROWS && !status; row++) {
    glob_t matches = {0};
    (void)snprintf(end, PATTERNS_SIZE, "{%s}", row->patterns);
    if (glob(pattern, GLOB_BRACE, NULL, &matches) == GLOB_NOSPACE) status = TgOutOfMemory();
    for (size_t i = 0; i < matches.gl_pathc && !status; i++) {
      const char *const path = matches.gl_pathv[i];
      Found file = {row, path, path + strlen(top.text), strrchr(path, '/') + 1, TgPathJoin("", path)};
      file.folder.text[file.name - path] = '\0';
      status = visit(outputs, &file, context);
    }
    globfree(&matches);
  }
  return status;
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

static TgStatus Enter(json_t *entries, const Found *file)
{
  json_t *const digest = strcmp(file->name, "run.json") ? DigestOf(file->path) : NULL;
  return digest && json_object_set_new(entries, file->inside, digest) ? TgOutOfMemory() : TG_OK;
}

static TgStatus EnterIfWritten(TgOutputs *outputs, const Found *file, void *writer)
{
  return MayWrite(writer, file) ? Enter(EntriesOf(outputs), file) : TG_OK;
}

static TgStatus EnterIfOfEarlierRelease(TgOutputs *outputs, const Found *file, void *entries)
{
  (void)outputs;
  return TgEarlierReleaseWrote(file->folder.text, file->name) ? Enter(entries, file) : TG_OK;
}

/* Each gap of a reproduction may have been drawn again alone. */
static const char *const REDRAWN_FOLDERS[] = {"", "a0.2/", "a0.01/", NULL};

static void EnterRedrawn(TgOutputs *outputs, const char *inside)
{
  json_t *redrawn = NULL, *digest;
  const char *name;
  (void)TgJsonRead(TgPathJoin(outputs->folder, inside).text, REDRAWN, &redrawn);
  json_object_foreach(json_object_get(redrawn, "files"), name, digest)
  {
    json_object_set(EntriesOf(outputs), TgPathJoin(inside, name).text, digest);
  }
  json_decref(redrawn);
}

static TgStatus ReadLedger(TgOutputs *outputs)
{
  json_t *const record = ReadRecord(outputs->folder), *const stored = json_object_get(record, "outputs");
  const bool has_ledger = json_is_object(json_object_get(stored, "files"));
  outputs->ledger = has_ledger ? json_incref(stored) : json_pack("{s{}}", "files");
  TgOutputs killed = {.command = json_string_value(json_object_get(stored, "command")),
                      .traits = (unsigned)json_integer_value(json_object_get(stored, "traits"))};
  TgStatus status = outputs->ledger ? TG_OK : TgOutOfMemory();
  if (!status && record && !has_ledger)
    status = VisitFiles(outputs, EnterIfOfEarlierRelease, EntriesOf(outputs));
  for (const char *const *inside = REDRAWN_FOLDERS; *inside && !status; inside++)
    EnterRedrawn(outputs, *inside);
  if (!status && killed.command) status = VisitFiles(outputs, EnterIfWritten, &killed);
  json_decref(record);
  return status;
}

/* ---- A run's steps ---- */

typedef struct {
  int count;
  bool has_input;
  TgOutcome first; /* an input, if there is one */
} Clashes;

static TgStatus CountClash(TgOutputs *outputs, const Found *file, void *context)
{
  Clashes *const clashes = context;
  const char *const input = TgProtectedAs(file->path);
  if (!MayWrite(outputs, file) || (!input && IsOurs(outputs, file))) return TG_OK;
  if (clashes->count++ && (clashes->has_input || !input)) return TG_OK;
  clashes->has_input = input != NULL;
  if (input)
    TgSetLastError("this command writes %.400s, which would destroy your input %.400s", file->path, input);
  else
    TgSetLastError(
        "this command would replace %.400s, which thingap did not write, or which has been changed since",
        file->path);
  clashes->first = TgKeepOutcome(TG_BAD_INPUT);
  return TG_OK;
}

static TgStatus CheckFiles(TgOutputs *outputs)
{
  Clashes clashes = {0};
  const TgStatus status = VisitFiles(outputs, CountClash, &clashes);
  if (status || clashes.count == 0) return status;
  return TgFail(TG_BAD_INPUT, "%s%s; choose another folder, or move your file", clashes.first.message,
                clashes.count > 1 ? TgPhraseOf(" (one of %d such files)", clashes.count).text : "");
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

typedef struct {
  bool is_other_channel;
  const char *written;
} Clearing;

/* A folder inside the output folder goes with its last file. */
static TgStatus RemoveIfStale(TgOutputs *outputs, const Found *file, void *context)
{
  const Clearing *const clearing = context;
  const bool is_stale = TgIsListed(outputs->command, file->row->commands) ||
                        (clearing->is_other_channel && !file->row->is_lasting);
  if (!is_stale || !strcmp(file->inside, "run.json") || TgIsListed(file->inside, clearing->written))
    return TG_OK;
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
  Clearing clearing = {channel && (!*channel || !earlier || strcmp(channel, earlier) != 0), written};
  json_object_set_new(outputs->ledger, "others", json_object());
  const TgStatus status = VisitFiles(outputs, RemoveIfStale, &clearing);
  return !status && channel && json_object_set_new(outputs->ledger, "channel", json_string(channel))
             ? TgOutOfMemory()
             : status;
}

TgStatus TgOutputsEnd(TgOutputs *outputs)
{
  json_t *const before = json_copy(EntriesOf(outputs));
  TgStatus status = VisitFiles(outputs, EnterIfWritten, outputs);
  const bool only_draws = outputs->traits & TG_WRITES_NO_TABLES,
             is_same = json_equal(before, EntriesOf(outputs));
  json_decref(before);
  json_object_del(outputs->ledger, "command");
  json_object_del(outputs->ledger, "traits");
  if (only_draws && is_same) return status;
  for (const char *const *inside = REDRAWN_FOLDERS + only_draws; *inside && !status; inside++)
    if (!access(TgPathJoin(outputs->folder, *inside).text, F_OK))
      status = TgFileRemove(TgPathJoin(outputs->folder, *inside).text, REDRAWN);
  return status || !only_draws ? status : TgJsonWrite(outputs->folder, REDRAWN, outputs->ledger);
}

void TgOutputsRelease(TgOutputs *outputs)
{
  json_decref(outputs->ledger);
  Unlock(&outputs->lock);
  *outputs = (TgOutputs){0};
}
