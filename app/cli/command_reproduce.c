/* thingap reproduce: the paper's computed tables and figures, beside the printed ones. */
#include "app/batch/sweep_gap.h"
#include "app/cli/batch_run.h"
#include "app/cli/command.h"
#include "app/output/paper_tables.h"
#include "app/reports/reports.h"
#include "text/file.h"
#include "validate/api/constants_table.h"

#include <stdlib.h>
#include <string.h>

/* The mesh of the direct solves that check the others. */
enum { CHECK_ACROSS = 12 };

static const TgOption own_options[] = {
    {"out", "DIR", "results", "the folder for the results"},
    {"across", "N", NULL, "node intervals across the gap, a multiple of 4; turns refinement off"},
    {"resolution", "paper", NULL, "the direct method on the paper's own meshes, of up to 4 million unknowns"},
    {0}};

/* The cases are each gap's sweep, and then, if there is a check, each gap's direct sweep. */
typedef struct {
  TgProblem problem;
  TgGap *gaps[TG_PAPER_GAPS];
  TgPhrase names[2 * TG_PAPER_GAPS];
  bool paper_meshes, checked;
  int count;
  TgCase *cases;
  TgOutcome *outcomes; /* on rank 0 */
} Reproduction;

static TgStatus ReadResolution(const TgOptions *options, Reproduction *work)
{
  if (work->problem.settings.method == TG_METHOD_RITZ)
    return TgFail(TG_BAD_INPUT, "-method ritz: reproduce uses finite elements, as the paper does, and the "
                                "Ritz solve checks them; use sweep -method ritz");
  const char *text = TgOptionText(options, "resolution");
  if (!text) return TG_OK;
  if (strcmp(text, "paper") != 0)
    return TgFail(TG_BAD_INPUT, "-resolution %.60s: must be paper; -across or -digits set another", text);
  if (TgOptionGiven(options, "across") || TgOptionGiven(options, "digits") ||
      work->problem.settings.method == TG_METHOD_DEFECT)
    return TgFail(TG_BAD_INPUT, "-resolution paper fixes the meshes and the method, so it conflicts with "
                                "-across, -digits and -method defect");
  work->paper_meshes = true;
  work->problem.settings = (TgSolveSettings){.method = TG_METHOD_DIRECT};
  return TG_OK;
}

static TgCase MakeCase(const Reproduction *work, int sweep, double eps)
{
  const int gap = sweep % TG_PAPER_GAPS;
  TgCase item = {.name = work->names[sweep].text,
                 .channel = TgPaperChannel(work->gaps[gap], tg_paper_speeds),
                 .eps = eps,
                 .settings = work->problem.settings,
                 .probe_x = TG_PAPER_POINT_X,
                 .probe_s = TG_PAPER_POINT_S};
  if (sweep >= TG_PAPER_GAPS)
    item.settings = (TgSolveSettings){.method = TG_METHOD_DIRECT, .across = CHECK_ACROSS};
  if (work->paper_meshes) {
    const TgResolution resolution = TgPaperResolution(&tg_paper_gaps[gap], eps);
    item.settings.across = resolution.across;
    item.settings.along = resolution.along;
  }
  item.settings.orders = tg_paper_orders;
  item.settings.order_count = TG_PAPER_ORDERS;
  item.has_probe = gap == 0 && item.settings.method == TG_METHOD_DIRECT;
  return item;
}

static TgStatus MakeCases(Reproduction *work)
{
  const TgList eps = work->problem.eps;
  work->checked = work->problem.settings.method != TG_METHOD_DIRECT;
  const int sweeps = work->checked ? 2 * TG_PAPER_GAPS : TG_PAPER_GAPS;
  work->cases = calloc((size_t)sweeps * eps.count, sizeof *work->cases);
  TgStatus status = work->cases ? TG_OK : TgOutOfMemory();
  for (int i = 0; i < TG_PAPER_GAPS && !status; i++)
    status = TgGapCreateSine(tg_paper_gaps[i].a, &work->gaps[i]);
  for (int sweep = 0; sweep < sweeps && !status; sweep++) {
    work->names[sweep] = TgPhraseOf("a = %s%s", tg_paper_gaps[sweep % TG_PAPER_GAPS].name,
                                    sweep >= TG_PAPER_GAPS ? " (check)" : "");
    for (int i = 0; i < eps.count; i++) work->cases[work->count++] = MakeCase(work, sweep, eps.values[i]);
  }
  return status;
}

static TgResults Sweep(const Reproduction *work, int sweep)
{
  const int count = work->problem.eps.count;
  return (TgResults){count, work->cases + sweep * count, work->outcomes + sweep * count};
}

static TgStatus WriteGap(const TgRun *run, const Reproduction *work, int gap)
{
  const TgPath folder = TgPathJoin(run->out, tg_paper_gaps[gap].folder),
               direct = TgPathJoin(folder.text, "direct");
  TgStatus status = TgFolderCreate(folder.text);
  if (!status) status = TgWriteSweepTables(folder.text, Sweep(work, gap));
  if (!status) status = TgWriteSweepGap(folder.text, Sweep(work, gap));
  if (!status && work->checked) status = TgFolderCreate(direct.text);
  if (!status && work->checked) status = TgWriteSweepTables(direct.text, Sweep(work, TG_PAPER_GAPS + gap));
  return status ? status : TgRunRecord(run, folder.text, TG_OK);
}

/* On rank 0. A solve that failed ends the run here, with no table. */
static TgStatus WriteSweeps(const TgRun *run, const Reproduction *work)
{
  TgStatus status = TgFileRemove(run->out, "README.md");
  if (!status) status = TgFileRemove(run->out, "report.html");
  for (int gap = 0; gap < TG_PAPER_GAPS && !status; gap++) {
    const TgPath folder = TgPathJoin(run->out, tg_paper_gaps[gap].folder);
    status = TgRemoveTables(folder.text);
    if (!status) status = TgRemoveTables(TgPathJoin(folder.text, "direct").text);
  }
  for (int i = 0; i < work->count && !status; i++)
    if (work->outcomes[i].state == TG_CASE_FAILED)
      status = TgRunVerdict(run, (TgResults){work->count, work->cases, work->outcomes});
  for (int gap = 0; gap < TG_PAPER_GAPS && !status; gap++) status = WriteGap(run, work, gap);
  return status ? status : TgWritePointFlow(run->out, Sweep(work, work->checked ? TG_PAPER_GAPS : 0));
}

static TgStatus WritePointAndConstants(const TgRun *run, const Reproduction *work)
{
  TgFields terms[TG_MAX_ORDER / 2 + 1];
  TgResult *constants = NULL;
  TgStatus status = TgTabulateConstants(TG_CONSTANTS_COUNT - 1, tg_universal_constants, &constants);
  if (!status) status = TgWriteResult(run->out, "constants.csv", NULL, constants, "order");
  TgResultDestroy(constants);
  if (!status) status = TgPaperPointTerms(work->gaps[0], terms);
  return status ? status : TgWritePointSeries(run->out, terms);
}

static TgStatus WriteContours(const TgRun *run, const Reproduction *work, int gap)
{
  TgPaperFlow flow;
  TgStatus status = TgPaperFlowSolve(&tg_paper_gaps[gap], work->gaps[gap], &flow);
  if (!status) status = TgWritePaperContours(run->out, &tg_paper_gaps[gap], &flow);
  TgPaperFlowClear(&flow);
  return status;
}

/* Each rank does its share alone. */
static TgStatus ShareOtherTables(const TgRun *run, const Reproduction *work)
{
  TgStatus status = TG_OK;
  for (int job = run->rank; job <= TG_PAPER_GAPS && !status; job += run->ranks)
    status = job ? WriteContours(run, work, TG_PAPER_GAPS - job) : WritePointAndConstants(run, work);
  return status;
}

/* On rank 0, once the pictures are drawn or have failed. */
static TgStatus Conclude(const TgRun *run, const Reproduction *work, TgStatus drawn)
{
  char failure[TG_MESSAGE_SIZE];
  (void)snprintf(failure, sizeof failure, "%s", TgLastError());
  TgStatus status = TgRunSummarize(run, NULL);
  if (!status) status = drawn ? TgFail(drawn, "%s", failure) : TgWritePaperReport(run->out);
  if (!status) TgRunPrint(run, "The report is %s/report.html, and README.md beside it.\n", run->out);
  if (!status) status = TgJudgeReproduction(run->out);
  if (!status) status = TgRunVerdict(run, (TgResults){work->count, work->cases, work->outcomes});
  return status;
}

static TgStatus Report(const TgRun *run, const Reproduction *work)
{
  TgStatus status = TgRunAgree(run, run->rank == 0 ? WriteSweeps(run, work) : TG_OK);
  if (!status) status = TgRunAgree(run, ShareOtherTables(run, work));
  if (!status) status = TgRunAgree(run, run->rank == 0 ? TgRunRecord(run, run->out, TG_OK) : TG_OK);
  if (status) return status;
  const TgStatus drawn = TgRunAgree(run, TgDrawPaperShare(run->out, run->rank, run->ranks));
  return TgRunAgree(run, run->rank == 0 ? Conclude(run, work, drawn) : TG_OK);
}

static TgStatus Run(TgRun *run)
{
  Reproduction work = {0};
  TgStatus status = TgProblemRead(run->options, &work.problem);
  if (!status) status = ReadResolution(run->options, &work);
  if (!status) status = MakeCases(&work);
  status = TgRunAgree(run, status);
  if (!status) status = TgRunCases(run, &work.problem, work.count, work.cases, &work.outcomes);
  if (!status && !TgOptionGiven(run->options, "dry_run") && !TgOptionGiven(run->options, "shard"))
    status = Report(run, &work);
  free(work.outcomes);
  free(work.cases);
  for (int i = 0; i < TG_PAPER_GAPS; i++) TgGapDestroy(work.gaps[i]);
  TgProblemClear(&work.problem);
  return status;
}

const TgCommand tg_command_reproduce = {
    .name = "reproduce",
    .summary = "every computed table and figure of the paper, beside the printed numbers",
    .description =
        "Sweeps the paper's two sine gaps at orders 0, 2, 4, 10 and 20, and checks each eps against a direct "
        "solve\n"
        "on a modest mesh, unless the method is direct already. Writes:\n"
        "  README.md, report.html  the verdict, then every table and figure\n"
        "  a0.2/, a0.01/           what sweep writes; direct/ with the check's tables; and the contours\n"
        "  constants.csv, point_series.csv, point_flow.csv, and their pictures\n"
        "The exit status is 1 if a printed number is missed, a bound is violated, or the check disagrees. "
        "With\n"
        "other -eps, or a mesh too coarse to trust, the numbers that need the missing rows are not "
        "judged.\n\n"
        "  mpiexec -n 2 thingap reproduce",
    .grammar = {.groups = {tg_eps_list_options, tg_accuracy_options, own_options, tg_batch_options},
                .solver = true},
    .run = Run};
