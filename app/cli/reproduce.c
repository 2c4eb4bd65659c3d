/* thingap reproduce: the paper's computed tables and figures, beside the printed ones. */
#include <string.h>

#include "app/cli/documents.h"
#include "app/cli/run.h"
#include "app/cli/terminal.h"
#include "app/reports/reports.h"
#include "study/paper/printed.h"
#include "study/paper/rows.h"

/* The mesh of the direct solves that check the others. */
enum { CHECK_ACROSS = 12 };

/* The cases are each gap's sweep, and then, if there is a check, each gap's direct sweep. */
typedef struct {
  TgList eps;
  bool has_paper_meshes, is_checked;
  TgCaseList *list;
} Reproduction;

/* ---- The cases ---- */

static TgStatus SetNumber(TgOptions *options, const char *name, double value)
{
  return TgOptionsSet(options, name, TgFormatNumber(value).text, NULL);
}

/* Clear the options also after a failure. */
static TgStatus StartOptions(const TgPaperGap *gap, int order_count, const int *orders, TgOptions *options)
{
  TgPhrase list = {""};
  for (int i = 0; i < order_count; i++) list = TgPhraseOf("%s%s%d", list.text, i ? "," : "", orders[i]);
  TgStatus status = TgOptionsCreate(TG_FOR_ENTRY, options);
  if (!status) status = SetNumber(options, "a", gap->a);
  return status ? status : TgOptionsSet(options, "orders", list.text, NULL);
}

static TgStatus AddCase(const TgRun *run, Reproduction *work, const TgPaperGap *gap, bool is_check,
                        double eps)
{
  TgOptions options;
  TgStatus status = StartOptions(gap, TG_PAPER_ORDERS, tg_paper_orders, &options);
  if (!status) status = SetNumber(&options, "eps", eps);
  if (!status && (is_check || work->has_paper_meshes))
    status = TgOptionsSet(&options, "method", "direct", NULL);
  if (!status && is_check) status = SetNumber(&options, "across", CHECK_ACROSS);
  if (!status && work->has_paper_meshes) status = SetNumber(&options, "across", gap->across);
  if (!status && work->has_paper_meshes) status = SetNumber(&options, "along", TgPaperAlong(gap, eps));
  if (!status) status = TgInheritOptions(&options, run->options);
  if (!status)
    status =
        TgAddCases(work->list, TgPhraseOf("a = %s%s", gap->name, is_check ? " (check)" : "").text, &options);
  if (!status)
    work->list->cases[work->list->count - 1].has_probe =
        gap == tg_paper_gaps && (is_check || !work->is_checked);
  TgOptionsClear(&options);
  return status;
}

static TgStatus ListCases(const TgRun *run, Reproduction *work)
{
  const char *const method = TgOptionText(run->options, "method");
  if (!strcmp(method, "ritz"))
    return TgFail(TG_BAD_INPUT, "-method ritz: reproduce uses finite elements, as the paper does, and the "
                                "Ritz solve checks them; use sweep -method ritz");
  int resolution = 0;
  TgStatus status = TgReadOption(run->options, "resolution", &resolution);
  work->has_paper_meshes = resolution != 0;
  if (work->has_paper_meshes && !strcmp(method, "defect"))
    return TgFail(TG_BAD_INPUT, "-resolution paper fixes the method, so it conflicts with -method defect");
  work->is_checked = !work->has_paper_meshes && strcmp(method, "direct") != 0;
  work->eps = TgStudyRequest(run->study).eps;
  for (int sweep = 0; sweep < (work->is_checked ? 2 : 1) * TG_PAPER_GAPS && !status; sweep++)
    for (int i = 0; i < work->eps.count && !status; i++)
      status = AddCase(run, work, &tg_paper_gaps[sweep % TG_PAPER_GAPS], sweep >= TG_PAPER_GAPS,
                       work->eps.values[i]);
  return status;
}

static const TgCase *Sweep(const Reproduction *work, int sweep)
{
  return work->list->cases + sweep * work->eps.count;
}

/* ---- The sweeps' tables, on rank 0 ---- */

/* With the gap's own files too, unless it is the check. */
static TgStatus WriteSweep(const char *folder, const Reproduction *work, int sweep)
{
  static const char *const names[] = {"errors", "slopes", "solves"};
  const TgCase *const cases = Sweep(work, sweep);
  TgResult *tables = TgResultCreate(), *described = NULL;
  TgStatus status = TgFolderCreate(folder);
  if (!status) status = TgGatherTables(work->eps.count, cases, NULL, NULL, tables);
  status = TgResultFinish(&tables, status);
  for (size_t i = 0; i < sizeof names / sizeof *names && !status; i++)
    status = TgWriteCsv(folder, TgPhraseOf("%s.csv", names[i]).text, TgPart(tables, names[i]));
  if (!status && sweep < TG_PAPER_GAPS) status = TgStudyTable(cases->study, "cases", &described);
  if (!status && described)
    status = TgWriteSweepGap(folder, cases->study, described,
                             TgTallyRows(TgAllRows(TgPart(tables, "errors"))).violations, NULL);
  TgResultDestroy(tables);
  TgResultDestroy(described);
  return status;
}

static TgStatus WritePointFlow(TgRun *run, const Reproduction *work)
{
  TgResult *const flow = TgMakePart(run->tables, "point_flow");
  const TgCase *const cases = Sweep(work, work->is_checked ? TG_PAPER_GAPS : 0);
  for (int i = 0; i < work->eps.count; i++) {
    TgAddRow(flow);
    TgPutNumber(flow, "eps", cases[i].eps);
    TgPutCells(flow, TgPart(cases[i].numbers, "probe"), 0, NULL, "x,s");
  }
  return TgRunWrite(run);
}

/* A solve that failed ends the run here, with no table. */
static TgStatus WriteSweeps(TgRun *run, const Reproduction *work)
{
  TgStatus status = TgRunRequireCases(run);
  if (!status) status = WritePointFlow(run, work);
  for (int gap = 0; gap < TG_PAPER_GAPS && !status; gap++) {
    const TgPath folder = TgPathJoin(run->out, tg_paper_gaps[gap].folder);
    status = WriteSweep(folder.text, work, gap);
    if (!status && work->is_checked)
      status = WriteSweep(TgPathJoin(folder.text, "direct").text, work, TG_PAPER_GAPS + gap);
    if (!status) status = TgRunRecord(run, folder.text, TG_OK);
  }
  return status;
}

/* ---- The other tables, which each rank makes alone ---- */

/* Takes over the table. */
static TgStatus WriteTable(TgStatus status, const char *folder, const char *name, TgResult *table,
                           const char *except)
{
  TgResult *kept = TgResultCreate();
  TgAddRows(kept, table, except);
  status = TgResultFinish(&kept, status);
  if (!status) status = TgWriteCsv(folder, name, kept);
  TgResultDestroy(kept);
  TgResultDestroy(table);
  return status;
}

static TgStatus WritePointAndConstants(const char *folder)
{
  TgStudy *study = NULL;
  TgResult *constants = NULL, *terms = NULL;
  TgStatus status = TgStudyCreate(&study);
  if (!status) status = TgStudySetNumber(study, "a", tg_paper_gaps->a);
  if (!status) status = TgStudySetNumber(study, "max_order", TG_MAX_ORDER);
  if (!status) status = TgStudyTable(study, "constants", &constants);
  status = WriteTable(status, folder, "constants.csv", constants, "order");
  if (!status)
    status = TgStudyTerm(study, TG_EVERY_ORDER, 1, &(double){TG_PAPER_POINT_X}, &(double){TG_PAPER_POINT_S},
                         &terms);
  TgStudyDestroy(study);
  return WriteTable(status, folder, "point_series.csv", terms, "x,s,y");
}

static TgStatus WriteContourTable(const TgSolution *solution, double left, double right, const char *folder,
                                  const char *name)
{
  TgResult *contours = NULL;
  const TgStatus status = TgSolutionContours(solution, left, right, NULL, &contours);
  return WriteTable(status, folder, name, contours, NULL);
}

/* Whatever the sweeps' method, this takes the automatic one: a direct solve would show its own noise. */
static TgStatus WriteContours(const char *out, const TgPaperGap *gap)
{
  const TgPath folder = TgPathJoin(out, gap->folder);
  TgOptions options;
  TgStudy *study = NULL;
  TgSolution *solution = NULL;
  TgStatus status = StartOptions(gap, gap->contour_order_count, gap->contour_orders, &options);
  if (!status) status = SetNumber(&options, "eps", TG_PAPER_CONTOUR_EPS);
  if (!status) status = SetNumber(&options, "digits", 5);
  if (!status) status = TgStudyOfOptions(&options, NULL, &study);
  if (!status) status = TgBlame(TgStudySolve(study, TG_GOAL_ERRORS, &solution), "the solve for the contours");
  if (!status) status = WriteContourTable(solution, 0, 1, folder.text, "contours.csv");
  if (!status && gap->has_throat) status = WriteContourTable(solution, 0.69, 0.81, folder.text, "throat.csv");
  TgSolutionDestroy(solution);
  TgStudyDestroy(study);
  TgOptionsClear(&options);
  return status;
}

static TgStatus ShareOtherTables(const TgRun *run)
{
  TgStatus status = TG_OK;
  for (int job = run->ranks.rank; job <= TG_PAPER_GAPS && !status; job += run->ranks.count)
    status =
        job ? WriteContours(run->out, &tg_paper_gaps[TG_PAPER_GAPS - job]) : WritePointAndConstants(run->out);
  return status;
}

/* ---- The report ---- */

/* On rank 0, once the pictures are drawn or have failed. */
static TgStatus Conclude(const TgRun *run, const Reproduction *work, TgOutcome drawn)
{
  TgStatus status = TgRecall(&drawn, TgPrintSummary(run->out, run->record, stdout));
  if (!status) status = TgWritePaperReport(run->out);
  if (!status) TgSay("The report is %s/report.html, and README.md beside it.\n", run->out);
  if (!status) status = TgJudgeReproduction(run->out);
  return status ? status : TgJudgeCases(work->list);
}

static TgStatus Report(TgRun *run, const Reproduction *work)
{
  const bool is_root = run->ranks.rank == 0;
  TgStatus status = TgRunAgree(run, is_root ? WriteSweeps(run, work) : TG_OK);
  if (!status) status = TgRunAgree(run, ShareOtherTables(run));
  if (!status) status = TgRunAgree(run, is_root ? TgRunRecord(run, run->out, TG_OK) : TG_OK);
  if (status) return status;
  const TgOutcome drawn =
      TgKeepOutcome(TgRunAgree(run, TgDrawPaperShare(run->out, run->ranks.rank, run->ranks.count)));
  return TgRunAgree(run, is_root ? Conclude(run, work, drawn) : TG_OK);
}

TgStatus TgRunReproduce(TgRun *run)
{
  Reproduction work = {.list = &run->list};
  bool has_tables = false;
  run->is_of_many = true;
  TgStatus status = TgRunMakeStudy(run);
  if (!status) status = TgRunAgree(run, ListCases(run, &work));
  if (!status) status = TgRunCases(run, &has_tables);
  return has_tables ? Report(run, &work) : status;
}
