/* thingap sweep and thingap batch: the cases of one channel, of a family, or of a file, in one set of tables.
 */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "app/cli/documents.h"
#include "app/cli/settings.h"
#include "app/cli/terminal.h"
#include "app/reports/reports.h"
#include "study/paper/printed.h"
#include "study/paper/rows.h"
#include "text/encoding.h"

/* On rank 0, once the tables are written: prints the summary, draws the folder, and judges the cases. */
static TgStatus Conclude(TgRun *run)
{
  if (access(TgPathJoin(run->out, "verdict.csv").text, F_OK)) return TgJudgeCases(&run->list);
  TgStatus status = TgPrintSummary(run->out, run->record, stdout);
  const TgOutcome verdict = TgKeepOutcome(TgJudgeCases(&run->list));
  if (!status) status = TgRunDraw(run, verdict.status);
  if (!status) TgRunSayWhere(run);
  if (status && verdict.status) TgCaution("%s", TgLastError());
  return TgRecall(&verdict, status && !verdict.status ? TG_FAILED : TG_OK);
}

/* ---- One channel ---- */

static TgStatus WriteSweep(TgRun *run)
{
  const TgCaseList *const list = &run->list;
  TgStatus status = TgRunRequireCases(run);
  if (!status) status = TgGatherTables(list->count, list->cases, NULL, NULL, run->tables);
  const int violations = TgTallyRows(TgAllRows(TgPart(run->tables, "errors"))).violations;
  if (!status) status = TgRunWrite(run);
  if (!status && TgStudyRequest(run->study).has_channel)
    status =
        TgWriteSweepGap(run->out, run->study, list->described, violations, TgMakePart(run->tables, "notes"));
  if (!status) status = TgRunWrite(run);
  return status ? status : Conclude(run);
}

static TgStatus SweepChannel(TgRun *run)
{
  bool has_tables = false;
  TgStatus status = TgRunAgree(run, TgAddCases(&run->list, NULL, run->options));
  if (status) return status;
  run->study = TgCaseStudy(&run->list.cases[run->list.count - 1]);
  status = TgRunCases(run, &has_tables);
  if (run->ranks.rank > 0) return status;
  return TgStudyAdvise(run->study, run->ranks.count, has_tables ? WriteSweep(run) : status);
}

/* ---- Many channels ---- */

/* Those of the N-th entry go into profiles/N. */
static TgStatus ReportFits(const TgRun *run, const TgCaseList *list)
{
  TgStatus status = TG_OK;
  int entry = 0;
  for (const TgCase *item = list->cases; item < list->cases + list->count && !status; item++) {
    entry += item->is_first;
    if (!item->is_first || !TgStudyRequest(item->study).is_fitted) continue;
    const TgPath folder = TgPathJoin(run->out, TgPhraseOf("profiles/%d", entry).text);
    TgSay("%s, in %s:\n", item->name, folder.text);
    status = TgPrintFits(TgStudyAt(item->study, 0), stdout);
    if (!status) status = TgWriteFits(item->study, folder.text);
  }
  return status;
}

/* varied is the one name that a family varies, or NULL. */
static TgStatus SweepMany(TgRun *run, const char *varied)
{
  const TgCaseList *const list = &run->list;
  for (const TgCase *item = list->cases; item < list->cases + list->count; item++)
    if (item->is_first) TgRunWarnOfStudy(run, item->study, item->name);
  bool has_tables = false;
  run->is_of_many = true;
  TgStatus status = TgRunCases(run, &has_tables);
  if (!has_tables || run->ranks.rank > 0) return status;
  status = TgGatherTables(list->count, list->cases, list->described, varied, run->tables);
  if (!status) status = TgRunWrite(run);
  if (!status) status = ReportFits(run, list);
  return status ? status : Conclude(run);
}

TgStatus TgRunSweep(TgRun *run)
{
  if (!TgOptionGiven(run->options, "vary")) return SweepChannel(run);
  json_t *const names = json_array();
  json_object_set_new(run->record, "varied", names);
  const TgStatus status = TgRunAgree(run, TgAddFamily(&run->list, run->options, names));
  if (status) return status;
  TgStudyRecord(run->list.cases[run->list.count - 1].study, run->record);
  return SweepMany(run, json_array_size(names) == 1 ? json_string_value(json_array_get(names, 0)) : NULL);
}

/* ---- The entries of a batch file ---- */

/* What an entry leaves open comes from the command line, and then from the file's defaults. */
static TgStatus Inherit(TgOptions *entry, const TgOptions *command_line, const TgOptions *defaults)
{
  char *own = strdup(TgOptionGiven(entry, "set") ? TgOptionText(entry, "set") : "");
  TgStatus status = own ? TgInheritOptions(entry, command_line) : TgOutOfMemory();
  if (!status && defaults->values) status = TgInheritOptions(entry, defaults);
  if (!status) status = TgSetParametersOfLabels(entry, own);
  free(own);
  return status;
}

/* Names the entry after its number, if need be, and counts its cases. */
static TgStatus Enrol(TgOptions *entry, size_t number, json_t *names, int64_t *cases)
{
  TgList eps = {0};
  TgStatus status = TgOptionGiven(entry, "name")
                        ? TG_OK
                        : TgOptionsSet(entry, "name", TgPhraseOf("case %zu", number).text, NULL);
  const char *const name = TgOptionText(entry, "name");
  if (!status && json_object_get(names, name))
    return TgFail(TG_BAD_INPUT, "an earlier case is also named \"%.80s\"; give each its own name", name);
  if (!status && json_object_set_new_nocheck(names, name, json_true())) status = TgOutOfMemory();
  if (!status)
    status = TgOptionBlame(TgParseList(TgOptionText(entry, "eps"), TG_SPACED_GEOMETRICALLY, &eps), "eps");
  const bool from_data =
      (TgIsMeasured(entry) || TgOptionGiven(entry, "period")) && !TgOptionGiven(entry, "eps");
  *cases += from_data ? 1 : eps.count;
  free(eps.values);
  return status ? status : TgCheckCaseCount(*cases);
}

/* Making a wall takes a while, so all that needs none is checked first. */
static TgStatus AddEntries(TgRun *run, const char *path)
{
  enum { MANY_CASES = 200 };
  TgBatch batch = {0};
  json_t *const names = json_object();
  int64_t cases = 0;
  TgStatus status = TgIsYamlBatch(path)
                        ? TgReadBatchYaml(path, TgOptionText(run->options, "encoding"), &batch)
                        : TgReadBatchTable(path, run->options, &batch);
  if (!status && batch.count == 0) status = TgFail(TG_BAD_INPUT, "%.400s: it holds no case", path);
  for (size_t i = 0; i < batch.count && !status; i++) {
    TgEntry *const entry = &batch.entries[i];
    status = Inherit(&entry->options, run->options, &batch.defaults);
    status = TgBlameLine(status ? status : Enrol(&entry->options, i + 1, names, &cases), path, entry->line);
  }
  if (!status && cases >= MANY_CASES) TgInform("checking %d cases", (int)cases);
  for (size_t i = 0; i < batch.count && !status; i++) {
    TgEntry *const entry = &batch.entries[i];
    status = TgBlameLine(TgAddCases(&run->list, TgOptionText(&entry->options, "name"), &entry->options), path,
                         entry->line);
    if (!status) status = TgProgressReport("%zu of %zu entries are checked", i + 1, batch.count);
  }
  json_decref(names);
  TgBatchClear(&batch);
  return status;
}

TgStatus TgRunBatch(TgRun *run)
{
  /* A batch has no one channel. These are the speeds of its cases of the paper's kind that give none. */
  json_t *const speeds = json_pack("{sf sf}", "v0", tg_paper_speeds.bottom, "v1", tg_paper_speeds.top);
  json_object_update_missing(json_object_get(run->record, "options"), speeds);
  json_decref(speeds);
  const TgStatus status = TgRunAgree(run, AddEntries(run, json_string_value(run->options->operand)));
  return status ? status : SweepMany(run, NULL);
}
