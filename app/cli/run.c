#include "app/cli/run.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "app/cli/documents.h"
#include "app/cli/terminal.h"
#include "app/reports/reports.h"
#include "study/migration.h"

TgStatus TgRunAgree(const TgRun *run, TgStatus status)
{
  return run->options->use & TG_FOR_SOLVERS ? TgRanksAgree(run->ranks, status) : status;
}

TgStatus TgRunStartSolver(TgRun *run, bool uses_elements)
{
  if (run->has_solver || (!uses_elements && !json_object_size(run->options->petsc))) return TG_OK;
  run->has_solver = true;
  return TgStartPetsc(run->options, json_object_get(run->record, "solver_options"), &run->ranks);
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

void TgRunWarnOfStudy(TgRun *run, const TgStudy *study, const char *where)
{
  const char *text = NULL;
  for (size_t i = 0; !TgStudyWarning(study, i, &text) && text; i++) {
    if (json_object_get(run->told, text)) continue;
    json_object_set_new(run->told, text, json_true());
    if (where) TgCaution("first in %.80s: %s", where, text);
    else TgCaution("%s", text);
  }
}

TgStatus TgRunFind(TgRun *run, const char *names)
{
  TgStatus status = TG_OK;
  for (TgPhrase name; !status && TgNextListed(&names, &name);) {
    TgResult *table = NULL;
    status = TgStudyTable(run->study, name.text, &table);
    TgRunWarnOfStudy(run, run->study, NULL);
    TgSetPart(run->found, name.text, table);
  }
  return status;
}

static bool HasChannel(const TgRun *run)
{
  return run->study && TgFindOption(run->options->use, "gap");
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

static TgStatus Open(TgRun *run)
{
  TgStatus status = HasChannel(run) && !run->list.count ? TgRunFind(run, "cases") : TG_OK;
  const TgResult *const cases = run->list.count ? run->list.described : TgPart(run->found, "cases");
  run->outputs.traits = TraitsOf(run->options, cases);
  if (!status)
    status = TgOptionBlame(TgOutputsClaim(&run->outputs, TgOptionGiven(run->options, "shard")), "out");
  if (status) return status;
  if (run->study) TgStudyRecord(run->study, run->record);
  if (cases && run->options->use != TG_FOR_MESH) TgRecordSubject(run->record, cases);
  if (HasChannel(run) && TgEarlierReleaseHadChannel(run->out, run->record))
    json_object_set_new(run->outputs.ledger, "channel",
                        json_string(TgStudyChannelKey(run->study, true).text));
  status = TgPrintSubject(run->record, stdout);
  if (run->study) TgRunWarnOfStudy(run, run->study, NULL);
  if (!status && run->study) status = TgPrintFits(run->study, stdout);
  (void)fflush(stdout); /* so that a log shows this while the work goes on */
  run->is_open = !status;
  return status;
}

TgStatus TgRunOpen(TgRun *run)
{
  return TgRunAgree(run, run->ranks.rank == 0 ? Open(run) : TG_OK);
}

/* ---- After it ---- */

void TgRunKeep(TgRun *run, const char *name, const TgResult *table, const char *except)
{
  if (table) TgAddRows(TgMakePart(run->tables, name), table, except);
}

void TgRunKeepParts(TgRun *run, const TgResult *table, const char *names)
{
  for (TgPhrase name; TgNextListed(&names, &name);) TgRunKeep(run, name.text, TgPart(table, name.text), NULL);
}

/* Each sentence once, in the record's "notes" or "asides". */
static void KeepNotes(const TgRun *run, const TgResult *notes)
{
  for (size_t row = 0; row < TgRowCount(notes); row++) {
    const char *const note = TgCellText(notes, "note", row);
    const char *const list = TgCell(notes, "is_aside", row) > 0 ? "asides" : "notes";
    if (json_object_get(run->told, note)) continue;
    json_object_set_new(run->told, note, json_true());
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
  const bool has_channel = HasChannel(run);
  const TgKey channel = has_channel ? TgStudyChannelKey(run->study, true) : (TgKey){""};
  const TgStatus status =
      TgOutputsClear(&run->outputs, has_channel || run->is_of_many ? channel.text : NULL, written);
  return status || !has_channel ? status : TgWriteFits(run->study, run->out);
}

TgStatus TgRunWrite(TgRun *run)
{
  if (run->ranks.rank > 0) return TG_OK;
  char written[TG_MESSAGE_SIZE] = "";
  const char *name = NULL;
  const TgResult *part = NULL;
  if (run->study && !run->list.count) TgLabelParts(run->tables, "verdict,quantities,si", run->study);
  TgStatus status = TgResultFinish(&run->tables, TG_OK);
  if (!status && !run->has_written) status = Begin(run);
  KeepNotes(run, TgPart(run->tables, "notes"));
  for (size_t i = 0; !status && !TgResultPart(run->tables, i, &name, &part) && part; i++) {
    if (!strcmp(name, "notes")) continue;
    status = TgProgressReport("writing %s.csv", name);
    if (!status) status = TgWriteCsv(run->out, TgPhraseOf("%s.csv", name).text, part);
    (void)snprintf(written + strlen(written), sizeof written - strlen(written), "%s.csv,", name);
  }
  TgResultDestroy(run->tables);
  run->tables = TgResultCreate();
  if (!status) status = TgProgressReport("summing up the tables");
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
  if (run->has_drawn && !access(report.text, F_OK)) TgSay("Report: %s\n", report.text);
  else TgSay("Results: %s\n", run->out);
}

/* The record of a run that failed is written if it can be, and never hides the failure. */
static TgStatus Conclude(TgRun *run, TgStatus status)
{
  if (status) json_object_set_new(run->record, "message", TgJsonText(TgLastError()));
  TgResultDestroy(run->tables);
  run->tables = TgResultCreate();
  TgStatus own = run->has_written ? TG_OK : TgRunWrite(run);
  if (!own && !run->has_drawn && (run->outputs.traits & TG_WRITES_FITS) && TgDrawProfileFits(run->out))
    TgCaution("%s", TgLastError());
  if (!own) own = TgOutputsEnd(&run->outputs);
  return own ? own : TgRunRecord(run, run->out, status);
}

/* Before it has results, bad input leaves an earlier run's, with their run.json. So does any failure of a run
 * of cases. */
TgStatus TgRunCommand(TgRun *run, const TgCommand *command, int count, char *const *words)
{
  const TgOptions *const options = run->options;
  run->out = TgOptionText(options, "out");
  run->outputs =
      (TgOutputs){run->out, TgOptionGiven(options, "vary") ? "family" : command->name, .traits = 0};
  run->told = json_object();
  run->found = TgResultCreate();
  run->tables = TgResultCreate();
  run->record = json_pack("{si ss so s{} so so}", "format_version", TG_FORMAT_VERSION, "command",
                          command->name, "options", TgRecordOptions(options), "solver_options", "versions",
                          TgVersions(), "command_line", CommandLine(command->name, count, words));
  TgStatus status = TgRunAgree(run, run->record && run->found ? TG_OK : TgOutOfMemory());
  const TgOutcome outcome = TgKeepOutcome(status ? status : command->run(run));
  const bool keeps_earlier = !run->has_written && (run->list.count || outcome.status == TG_BAD_INPUT);
  status = run->is_open && !keeps_earlier ? Conclude(run, outcome.status) : TG_OK;
  TgOutputsRelease(&run->outputs);
  if (!run->list.count || run->study != run->list.cases->study) TgStudyDestroy(run->study);
  TgCaseListClear(&run->list);
  TgResultDestroy(run->found);
  TgResultDestroy(run->tables);
  json_decref(run->record);
  json_decref(run->told);
  return TgRecall(&outcome, outcome.status ? TG_OK : status);
}
