#include "app/cli/run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "app/cli/documents.h"
#include "app/reports/reports.h"
#include "base/parallel/parallel.h"
#include "base/progress.h"
#include "text/number.h"

/* ---- Ranks ---- */

static void JoinRanks(TgRanks *ranks)
{
  TgStartMpi();
  ranks->comm = MPI_COMM_WORLD;
  MPI_Comm_rank(MPI_COMM_WORLD, &ranks->rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks->count);
}

TgRun TgRunCreate(void)
{
  TgRun run = {.ranks = {MPI_COMM_NULL, 0, 1}, .start = TgClockSeconds()};
  if (TgUnderLauncher() || TgLaunchedCopies() > 1) JoinRanks(&run.ranks);
  return run;
}

TgStatus TgRunAgree(const TgRun *run, TgStatus status)
{
  const bool is_collective = !run->options || (run->options->use & TG_FOR_SOLVERS);
  return is_collective && run->ranks.count > 1 ? TgAgree(run->ranks.comm, status) : status;
}

static bool HasPetscOptions(const TgOptions *options)
{
  const char *name;
  json_t *value;
  json_object_foreach(options->values, name, value)
  {
    if (!TgFindOption(options->use, name)) return true;
  }
  return false;
}

TgStatus TgRunStartSolver(TgRun *run, bool uses_elements)
{
  if (run->has_solver || (!uses_elements && !HasPetscOptions(run->options))) return TG_OK;
  run->has_solver = true;
  JoinRanks(&run->ranks);
  return TgStartPetsc(run->options, json_object_get(run->record, "solver_options"));
}

/* ---- Messages ---- */

void TgRunPrint(const TgRun *run, const char *format, ...)
{
  if (run->ranks.rank > 0) return;
  va_list arguments;
  va_start(arguments, format);
  TgPrintPlain(stdout, format, arguments);
  va_end(arguments);
}

void TgRunWarn(const TgRun *run, const char *format, ...)
{
  if (run->ranks.rank > 0) return;
  va_list arguments;
  va_start(arguments, format);
  (void)fflush(stdout);
  (void)fputs("thingap: warning: ", stderr);
  TgPrintPlain(stderr, format, arguments);
  (void)fputc('\n', stderr);
  va_end(arguments);
}

void TgRunWarnOfStudy(TgRun *run, const TgStudy *study, const char *where)
{
  const char *text = NULL;
  for (size_t i = 0; !TgStudyWarning(study, i, &text) && text; i++) {
    if (json_object_get(run->warned, text)) continue;
    json_object_set_new(run->warned, text, json_true());
    if (where) TgRunWarn(run, "first in %.80s: %s", where, text);
    else TgRunWarn(run, "%s", text);
  }
}

/* ---- The record ---- */

static void PrintWord(FILE *line, const char *word)
{
  static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/%";
  const char *const quote = *word && !word[strspn(word, plain)] ? "" : "'";
  (void)fprintf(line, " %s", quote);
  for (; *word; word++)
    if (*word == '\'') (void)fputs("'\\''", line);
    else (void)fputc((unsigned char)*word < ' ' ? ' ' : *word, line);
  (void)fputs(quote, line);
}

/* Quoted for a shell. Run again, it is to take its results from the store, so -fresh is left out. */
static json_t *CommandLine(const char *command, int count, char *const *words)
{
  char *text = NULL;
  size_t size;
  FILE *const line = open_memstream(&text, &size);
  if (!line) return NULL;
  (void)fprintf(line, "thingap %s", command);
  for (int i = 0; i < count; i++)
    if (strcmp(words[i], "-fresh") != 0 || (i + 1 < count && TgTruthOf(words[i + 1]) >= 0))
      PrintWord(line, words[i]);
  json_t *const whole = fclose(line) ? NULL : TgJsonText(text);
  free(text);
  return whole;
}

TgStatus TgRunStart(TgRun *run, const TgCommand *command, const TgOptions *options, int count,
                    char *const *words)
{
  run->options = options;
  run->out = TgOptionText(options, "out");
  run->outputs =
      (TgOutputs){run->out, TgOptionGiven(options, "vary") ? "family" : command->name, .traits = 0};
  run->warned = json_object();
  run->record = json_pack("{si ss so s{} so so}", "format_version", TG_FORMAT_VERSION, "command",
                          command->name, "options", TgRecordOptions(options), "solver_options", "versions",
                          TgVersions(), "command_line", CommandLine(command->name, count, words));
  return run->record ? TG_OK : TgOutOfMemory();
}

TgStatus TgRunRecord(const TgRun *run, const char *folder, TgStatus status)
{
  const char *const word = status == TG_OK ? "done" : status == TG_INACCURATE ? "inaccurate" : "failed";
  if (json_object_set_new(run->record, "status", json_string(word)) ||
      json_object_set_new(run->record, "ranks", json_integer(run->ranks.count)) ||
      json_object_set_new(run->record, "seconds", json_real(TgClockSeconds() - run->start)))
    return TgOutOfMemory();
  json_t *const record = json_copy(run->record);
  if (folder != run->out) json_object_del(record, "outputs");
  const TgStatus written = TgJsonWrite(folder, "run.json", record);
  json_decref(record);
  return written;
}

/* ---- Before the work ---- */

TgStatus TgRunMakeStudy(TgRun *run)
{
  return TgRunAgree(run, TgStudyOfOptions(run->options, NULL, &run->study));
}

TgStatus TgRunTable(TgRun *run, const char *name, TgResult **table)
{
  const TgStatus status = TgStudyTable(run->study, name, table);
  TgRunWarnOfStudy(run, run->study, NULL);
  return status;
}

static unsigned TraitsOf(const TgOptions *options, const TgResult *cases)
{
  unsigned traits = TgOptionGiven(options, "no_fields") ? 0 : TG_WRITES_FIELDS;
  if (TgOptionGiven(options, "probes")) traits |= TG_WRITES_PROBES;
  for (size_t row = 0; row < TgRowCount(cases); row++) {
    if (TgCell(cases, "viscosity", row) > 0) traits |= TG_WRITES_SI;
    if (TgCell(cases, "is_fitted", row) > 0) traits |= TG_WRITES_FITS;
    if (TgCell(cases, "period_z", row) > 0) traits |= TG_WRITES_SURFACES;
  }
  return traits;
}

static TgStatus Open(TgRun *run, const TgResult *cases)
{
  run->outputs.traits = TraitsOf(run->options, cases);
  TgStatus status = TgOptionBlame(TgOutputsClaim(&run->outputs, TgOptionGiven(run->options, "shard")), "out");
  if (status) return status;
  if (run->study) TgStudyRecord(run->study, run->record);
  if (cases && run->options->use != TG_FOR_MESH) TgRecordSubject(run->record, cases);
  status = TgPrintSubject(run->record, stdout);
  if (run->study) TgRunWarnOfStudy(run, run->study, NULL);
  if (!status && run->study) status = TgPrintFits(run->study, stdout);
  (void)fflush(stdout); /* so that a log shows this while the work goes on */
  return status;
}

TgStatus TgRunOpen(TgRun *run, const TgResult *cases)
{
  if (run->ranks.rank > 0) return TgRunAgree(run, TG_OK);
  TgResult *own = NULL;
  const bool has_channel = run->study && TgFindOption(run->options->use, "gap");
  TgStatus status = has_channel && !cases ? TgStudyTable(run->study, "cases", &own) : TG_OK;
  if (!status) status = Open(run, cases ? cases : own);
  run->is_open = !status;
  TgResultDestroy(own);
  return TgRunAgree(run, status);
}

/* ---- After it ---- */

/* Each sentence once, in the record's "notes" or "asides". */
static void KeepNotes(const TgRun *run, const TgResult *notes)
{
  for (size_t row = 0; row < TgRowCount(notes); row++) {
    const char *const note = TgCellText(notes, "note", row);
    const char *const list = TgCell(notes, "is_aside", row) > 0 ? "asides" : "notes";
    if (json_object_get(run->warned, note)) continue;
    json_object_set_new(run->warned, note, json_true());
    if (!json_object_get(run->record, list)) json_object_set_new(run->record, list, json_array());
    json_array_append_new(json_object_get(run->record, list), TgJsonText(note));
  }
}

/* From here on run.json has the ledger, and says that the run is writing. */
static TgStatus Begin(TgRun *run)
{
  TgStatus status = TgOutputsBegin(&run->outputs);
  if (!status && (json_object_set(run->record, "outputs", run->outputs.ledger) ||
                  json_object_set_new(run->record, "status", json_string("writing"))))
    status = TgOutOfMemory();
  return status ? status : TgJsonWrite(run->out, "run.json", run->record);
}

/* An earlier run's tables go only once this run's are whole. */
static TgStatus ClearEarlierRun(TgRun *run, const char *written)
{
  run->has_written = true;
  const bool has_channel = run->study && TgFindOption(run->options->use, "gap");
  const TgKey channel = has_channel ? TgStudyChannelKey(run->study, true) : (TgKey){""};
  const TgStatus status =
      TgOutputsClear(&run->outputs, has_channel || run->is_of_many ? channel.text : NULL, written);
  return status || !has_channel ? status : TgWriteFits(run->study, run->out);
}

TgStatus TgRunWrite(TgRun *run, const TgResult *tables)
{
  if (run->ranks.rank > 0) return TG_OK;
  char written[TG_MESSAGE_SIZE] = "";
  const char *name = NULL;
  const TgResult *part = NULL;
  TgStatus status = run->has_written ? TG_OK : Begin(run);
  KeepNotes(run, TgPart(tables, "notes"));
  for (size_t i = 0; tables && !status && !TgResultPart(tables, i, &name, &part) && part; i++) {
    if (!strcmp(name, "notes")) continue;
    status = TgWriteCsv(run->out, TgPhraseOf("%s.csv", name).text, part);
    (void)snprintf(written + strlen(written), sizeof written - strlen(written), "%s.csv,", name);
  }
  return status || run->has_written ? status : ClearEarlierRun(run, written);
}

TgStatus TgRunDraw(TgRun *run, TgStatus outcome)
{
  if (run->ranks.rank > 0) return TG_OK;
  run->has_drawn = true;
  const TgStatus status = TgRunRecord(run, run->out, outcome);
  return status ? status : TgDrawFolder(run->out);
}

void TgRunSayWhere(const TgRun *run)
{
  const TgPath report = TgPathJoin(run->out, "report.html");
  if (run->has_drawn && !access(report.text, F_OK)) TgRunPrint(run, "Report: %s\n", report.text);
  else TgRunPrint(run, "Results: %s\n", run->out);
}

/* The record of a run that failed is written if it can be, and never hides the failure. */
static TgStatus Conclude(TgRun *run, TgStatus status)
{
  if (status) json_object_set_new(run->record, "message", TgJsonText(TgLastError()));
  TgStatus own = run->has_written ? TG_OK : TgRunWrite(run, NULL);
  if (!own && !run->has_drawn && (run->outputs.traits & TG_WRITES_FITS) && TgDrawProfileFits(run->out))
    TgRunWarn(run, "%s", TgLastError());
  if (!own) own = TgOutputsEnd(&run->outputs);
  return own ? own : TgRunRecord(run, run->out, status);
}

TgStatus TgRunFinish(TgRun *run, TgStatus status)
{
  const TgOutcome outcome = TgKeepOutcome(status);
  const TgStatus concluded =
      run->is_open && (run->has_written || !run->keeps_earlier) ? Conclude(run, status) : TG_OK;
  TgOutputsRelease(&run->outputs);
  TgStudyDestroy(run->study);
  json_decref(run->record);
  json_decref(run->warned);
  run->options = NULL;
  return TgRecall(&outcome, status ? TG_OK : concluded);
}
