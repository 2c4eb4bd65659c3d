/* The commands that need no store: each finds a study's tables, writes them, and says what they hold. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "app/cli/documents.h"
#include "app/cli/run.h"
#include "app/cli/terminal.h"
#include "app/reports/reports.h"
#include "text/encoding.h"
#include "text/table/table.h"
#include "text/units.h"

static const TgResult *Found(const TgRun *run, const char *name)
{
  return TgPart(run->found, name);
}

static void RecordOption(const TgRun *run, const char *name, int value)
{
  json_object_set_new(json_object_get(run->record, "options"), name, json_integer(value));
}

/* ---- The points of -probes, as the table "probes" with x as written and s = y/h ---- */

static TgStatus ReadProbeColumn(const TgTable *table, const char *name, TgResult *probes)
{
  int column = 0;
  double *const values = calloc(table->rows.count + 1, sizeof *values);
  TgStatus status = values ? TgTableRequire(table, name, &column) : TgOutOfMemory();
  if (!status) status = TgTableNumbers(table, column, values);
  for (size_t row = 0; row < table->rows.count && !status; row++) {
    if (row == TgRowCount(probes)) TgAddRow(probes);
    TgSelectRow(probes, row);
    TgPutNumber(probes, name, values[row]);
    if (*name == 's' && (values[row] < 0 || values[row] > 1))
      status =
          TgTableBlame(TgFail(TG_BAD_INPUT, "s is %.40s; s runs from 0 on the lower wall to 1 on the upper",
                              TgTableCell(table, row, column)),
                       table, row);
  }
  free(values);
  return status;
}

static TgStatus ReadProbes(TgRun *run)
{
  static const char *const names[] = {"x", "s", NULL};
  const char *const path = TgOptionText(run->options, "probes");
  if (!path) return TG_OK;
  TgTable *table = NULL;
  TgResult *probes = TgResultCreate();
  TgStatus status = TgReadRecords(
      (TgTableSource){.path = path, .encoding = TgOptionText(run->options, "encoding"), .names = names},
      &table);
  for (int i = 0; names[i] && !status; i++) status = ReadProbeColumn(table, names[i], probes);
  if (!status && table->rows.count == 0)
    status = TgBlameLine(TgFail(TG_BAD_INPUT, "no points below this header"), path, table->names.line);
  status = TgResultFinish(&probes, status);
  TgSetPart(run->found, "probes", probes);
  TgTableDestroy(table);
  return TgOptionBlame(status, "probes");
}

/* ---- bound ---- */

/* One solve at each eps gives all the tables of a surface, as the parts of one. */
static TgStatus BoundSurface(TgRun *run)
{
  const char *const name = TgOptionGiven(run->options, "tolerance") ? "advice" : "bounds";
  TgStatus status = TgStudyRequest(run->study).has_channel ? TgRunFind(run, "geometry") : TG_OK;
  if (!status) status = TgRunFind(run, name);
  if (!Found(run, name)) return status;
  const TgOutcome accuracy = TgKeepOutcome(status);
  TgRunKeepParts(run, Found(run, name), "bounds,quantities,verdict,si,notes");
  status = TgRunWrite(run);
  if (!status && Found(run, "geometry")) status = TgWriteGeometry(run->out, run->found, Found(run, "cases"));
  return TgRecall(&accuracy, status);
}

/* A percentage gives the verdict, and a bare tolerance the advice. The radii come before the geometry, since
 * the highest saves work on the others. */
static TgStatus BoundChannel(TgRun *run)
{
  TgStatus status = TgOptionGiven(run->options, "tolerance") ? TgRunFind(run, "advice") : TG_OK;
  const TgResult *const advice = Found(run, "advice"), *const largest = TgPart(advice, "reynolds_eps");
  if (!status && TgOptionGiven(run->options, "viscosity") && !TgPart(advice, "si"))
    status = TgRunFind(run, "si");
  if (!status) status = TgRunFind(run, "radii,geometry,bounds");
  if (!Found(run, "bounds")) return status;
  const TgOutcome accuracy = TgKeepOutcome(status);
  TgRunKeepParts(run, run->found, "bounds,si");
  TgRunKeepParts(run, Found(run, "bounds"), "notes");
  TgRunKeep(run, largest ? "advice" : "verdict", advice, "last_order");
  TgRunKeepParts(run, advice, "quantities,si");
  status = TgRunWrite(run);
  if (!status) status = TgWriteGeometry(run->out, run->found, Found(run, "cases"));
  if (!status && largest)
    status = TgWriteDocument(run->out, "advice.json",
                             json_pack("{sf si so}", "tolerance", TgStudyRequest(run->study).tolerance,
                                       "last_order", (int)TgCell(advice, "last_order", 0), "reynolds_eps",
                                       TgJsonOfRow(largest, 0, NULL)));
  json_object_set_new(run->record, "exact", json_boolean(TgCell(Found(run, "geometry"), "is_exact", 0) != 0));
  return TgRecall(&accuracy, status);
}

/* Intervals that are short of their digits are written, and then reported. */
TgStatus TgRunBound(TgRun *run)
{
  if (TgAnyGiven(run->options, "re,density") && !TgIsSurface(run->options))
    return TgFail(TG_BAD_INPUT, "the bounds are for Stokes flow; leave out -re and -density, or use solve");
  TgStatus status = TgRunMakeStudy(run);
  if (!status) status = TgRunOpen(run);
  if (status) return status;
  const TgOutcome outcome =
      TgKeepOutcome(TgStudyRequest(run->study).is_surface ? BoundSurface(run) : BoundChannel(run));
  if (!run->has_written || (outcome.status && outcome.status != TG_INACCURATE)) return outcome.status;
  status = TgPrintSummary(run->out, run->record, stdout);
  if (!status) TgRunSayWhere(run);
  return TgRecall(&outcome, status);
}

/* ---- constants ---- */

static TgStatus ComputeExactly(TgRun *run, int max_order)
{
  const TgPath folder = TgPathJoin(run->out, "exact");
  const char *const cas = TgOptionText(run->options, "cas");
  const char *const ending = strcmp(cas, "maxima") ? "py" : "mac";
  TgResult *table = NULL;
  TgStatus status = TgRunWrite(run);
  if (!status) status = TgWriteExactSeries(folder.text, cas, max_order, &table);
  TgSetPart(run->found, "constants", table);
  if (!status)
    TgSay("Exact to order %d, in %s: flux.%s, and matrices_NN.%s for each order NN\n", max_order, folder.text,
          ending, ending);
  return status;
}

TgStatus TgRunConstants(TgRun *run)
{
  enum { DEFAULT_EXACT_ORDER = 30 };
  const bool is_exact = TgOptionGiven(run->options, "exact");
  int max_order = is_exact ? DEFAULT_EXACT_ORDER : TG_MAX_ORDER;
  TgStatus status = TgRunMakeStudy(run);
  if (!status) status = TgReadOption(run->options, "max_order", &max_order);
  if (!status && is_exact) status = TgCheckExactSeries(TgOptionText(run->options, "cas"), max_order);
  if (!status) status = TgRunOpen(run);
  RecordOption(run, "max_order", max_order);
  if (!status) status = is_exact ? ComputeExactly(run, max_order) : TgRunFind(run, "constants");
  const TgResult *const table = Found(run, "constants");
  TgRunKeep(run, "constants", table, "order");
  if (!status) status = TgRunWrite(run);
  if (status) return status;
  TgSay("  k  order     d_2k     rho_k      theta_k\n");
  for (size_t k = 0; k < TgRowCount(table); k++)
    TgSay("%3zu %6zu %8.0f %9.6f %12.5e\n", k, 2 * k, TgCell(table, "d_2k", k), TgCell(table, "rho", k),
          TgCell(table, "theta", k));
  TgSay("These, kappa, K and K-tilde are in %s\n", TgPathJoin(run->out, "constants.csv").text);
  return TG_OK;
}

/* ---- mesh ---- */

TgStatus TgRunMesh(TgRun *run)
{
  const TgPath path = TgPathJoin(run->out, "mesh.msh");
  TgResult *size = NULL;
  TgStatus status = TgRunMakeStudy(run);
  if (!status) status = TgStudyMakeMesh(run->study);
  if (!status) status = TgRunOpen(run);
  if (!status) status = TgRunWrite(run);
  if (!status) status = TgStudyWriteMesh(run->study, path.text, &size);
  if (status) return status;
  const int along = (int)TgCell(size, "along", 0);
  TgSay("%s: ", path.text);
  if (TgCell(size, "unstructured", 0) != 0) TgSay("unstructured, graded toward the corners, ");
  else {
    RecordOption(run, "along", along);
    TgSay("%d x %.0f node intervals (along x across), ", along, TgCell(size, "across", 0));
  }
  TgSay("%.0f quartic triangles, %.0f nodes\n", TgCell(size, "triangles", 0), TgCell(size, "nodes", 0));
  TgResultDestroy(size);
  return TG_OK;
}

/* ---- plot ---- */

static TgStatus ReadStyle(const TgOptions *options, TgFigureStyle *style)
{
  const char *size = TgOptionText(options, "size"), *panels = TgOptionText(options, "panels"),
             *title = TgOptionText(options, "title");
  *style = (TgFigureStyle){.title = title && !strcmp(title, "none") ? "" : title,
                           .pdf = TgOptionGiven(options, "pdf")};
  if (title && strlen(title) > TG_LONGEST_TITLE)
    return TgFail(TG_BAD_INPUT, "-title: has %zu bytes, and the limit is %d", strlen(title),
                  TG_LONGEST_TITLE);
  const TgStatus status = size ? TgOptionBlame(TgFigureParseSize(size, style), "size") : TG_OK;
  return status || !panels ? status : TgOptionBlame(TgFigureParsePanels(panels, style), "panels");
}

/* It may draw what the folder's own command would. A folder with no record is left for the drawing to refuse.
 */
static TgStatus ClaimPictures(TgRun *run, const char *folder, const char *parent, bool with_pdf)
{
  json_decref(run->record);
  (void)TgJsonRead(folder, "run.json", &run->record);
  const char *command = json_string_value(json_object_get(run->record, "command"));
  if (!command) command = "plot";
  if (json_object_get(json_object_get(run->record, "options"), "vary")) command = "family";
  /* A reproduction's ledger has the files of its gaps too. One that was copied out of it is a sweep. */
  const bool is_gap = !strcmp(command, "reproduce") && !access(TgPathJoin(folder, "sweep.json").text, F_OK);
  if (is_gap && access(TgPathJoin(parent, "point_flow.csv").text, F_OK)) command = "sweep";
  else if (is_gap) folder = parent;
  run->outputs =
      (TgOutputs){folder, command, .traits = TG_WRITES_NO_TABLES | TG_WRITES_FIELDS | TG_WRITES_FITS};
  if (with_pdf) run->outputs.traits |= TG_WRITES_PDF;
  if (json_object_get(run->record, "period_z")) run->outputs.traits |= TG_WRITES_SURFACES;
  return TgOutputsClaim(&run->outputs, false);
}

TgStatus TgRunPlot(TgRun *run)
{
  const char *const folder = json_string_value(run->options->operand);
  if (TgOptionGiven(run->options, "out"))
    return TgFail(TG_BAD_INPUT, "-out: plot draws into the folder that it reads; copy that folder first");
  const TgPath parent = TgPathJoin(folder, "..");
  TgFigureStyle style;
  TgPhrase whole = {""};
  TgStatus status = ReadStyle(run->options, &style);
  if (!status) status = ClaimPictures(run, folder, parent.text, style.pdf);
  if (status) return status;
  const TgOutcome drawn = TgKeepOutcome(TgDrawFolderInStyle(folder, style, &whole));
  status = TgOutputsEnd(&run->outputs);
  status = TgRecall(&drawn, drawn.status ? TG_OK : status);
  if (!status && *whole.text)
    TgSay("Drawn whole, since -panels names none of their panels: %s.\n", whole.text);
  if (!status) TgSay("Redrew %s from its tables.\n", folder);
  return status;
}

/* ---- series ---- */

/* A term with a larger relative error is printed with it. */
static const double TERM_TOLERANCE = 1e-10;

static void PrintFluxes(const TgRun *run, const TgResult *cases, const TgResult *flux)
{
  const bool flux_is_given = TgOptionGiven(run->options, "flux");
  TgSay("order  the %s's coefficient of eps^order\n", flux_is_given ? "pressure drop" : "flux");
  for (size_t k = 0; k < TgRowCount(flux); k++) {
    const double value = TgCell(flux, flux_is_given ? "dp" : "Q", k),
                 error = TgCell(flux, flux_is_given ? "dp_error" : "Q_error", k);
    TgSay("%5.0f  % .12e", TgCell(flux, "order", k), value);
    if (error > TERM_TOLERANCE * fabs(value)) TgSay("  give or take %.1e: its parts nearly cancel", error);
    TgSay("\n");
  }
  const TgScales scales = {TgCell(cases, "height_m", 0), .viscosity = TgCell(cases, "viscosity", 0)};
  const double eps = TgCell(cases, "eps", 0);
  if (scales.viscosity > 0)
    TgSay("The terms have no dimensions. At eps = %.6g, Q = 1 is %.6g m^2/s, and dp = 1 is %.6g Pa.\n", eps,
          TgUnitInSi(scales, eps, TG_UNIT_FLUX), TgUnitInSi(scales, eps, TG_UNIT_PRESSURE));
}

static void PrintGrowth(const TgResult *growth, const TgResult *best)
{
  const size_t last = TgRowCount(growth) - 1;
  TgSay("The series diverges: at any eps its terms grow in the end (observed, not proved).\n"
        "The velocity's term of order 2 exceeds the one before it above eps = %.2g, and that of order %.0f "
        "above %.2g.\n",
        TgCell(growth, "turning_eps", 1), TgCell(growth, "order", last), TgCell(growth, "turning_eps", last));
  TgSay("Stop before the smallest term, which estimates the error%s\n",
        best ? ":" : "; -eps names that order.");
  for (size_t row = 0; row < TgRowCount(best); row++)
    TgSay("  at eps = %.6g the best order is %.0f%s, with err_u near %.1e\n", TgCell(best, "eps", row),
          TgCell(best, "best_order", row), TgCell(best, "still_improving", row) != 0 ? " or higher" : "",
          TgCell(best, "best_error", row));
}

static TgStatus KeepTerms(TgRun *run, const TgResult *probes)
{
  TgResult *terms = NULL;
  const TgStatus status = TgStudyTerm(run->study, TG_EVERY_ORDER, TgRowCount(probes), TgNumbers(probes, "x"),
                                      TgNumbers(probes, "s"), &terms);
  TgRunWarnOfStudy(run, run->study, NULL);
  TgRunKeep(run, "terms", terms, "y");
  TgResultDestroy(terms);
  return status;
}

TgStatus TgRunSeries(TgRun *run)
{
  TgStatus status = TgRunMakeStudy(run);
  if (!status) status = ReadProbes(run);
  if (!status) status = TgRunOpen(run);
  if (!status) status = TgRunFind(run, "flux");
  TgRunKeepParts(run, run->found, "flux");
  if (!status && Found(run, "probes")) status = KeepTerms(run, Found(run, "probes"));
  if (status) return status;
  /* The flux's terms need no table of the fields, so they stand even if that cannot be made. */
  if ((TgRowCount(Found(run, "flux")) > 1 || TgOptionGiven(run->options, "eps")) && TgRunFind(run, "growth"))
    TgCaution("the terms' growth is left out: %s", TgLastError());
  const TgResult *const growth = Found(run, "growth");
  if (TgRowCount(growth)) TgRunKeep(run, "growth", growth, NULL);
  TgRunKeepParts(run, growth, "best_order");
  status = TgRunWrite(run);
  if (status) return status;
  PrintFluxes(run, Found(run, "cases"), Found(run, "flux"));
  if (TgRowCount(growth)) {
    PrintGrowth(growth, TgPart(growth, "best_order"));
    if (TgRunDraw(run, TG_OK)) TgCaution("%s", TgLastError());
    else TgSay("The terms' growth is drawn in %s\n", TgPathJoin(run->out, "growth.png").text);
  }
  if (Found(run, "probes"))
    TgSay("The terms at the probes are in %s\n", TgPathJoin(run->out, "terms.csv").text);
  return TG_OK;
}

/* ---- solve ---- */

static TgStatus WriteSummary(const char *folder, const TgResult *flow, const TgResult *eddies)
{
  json_t *const summary = TgJsonOfRow(flow, 0, NULL);
  int failed =
      json_object_set_new(summary, "reynolds", TgJsonOfRow(TgPart(flow, "quantities"), 1, "eps,model")) |
      json_object_set_new(summary, "verdict", TgJsonOfRow(TgPart(flow, "verdict"), 0, "eps")) |
      json_object_set_new(summary, "errors", TgJsonOfRows(TgPart(flow, "errors"))) |
      json_object_set_new(summary, "separations", TgJsonOfRows(TgPart(eddies, "separations"))) |
      json_object_set_new(summary, "eddies", TgJsonOfRows(eddies));
  const TgResult *const models = TgPart(flow, "quantities");
  for (size_t row = 1; row < TgRowCount(models); row++) {
    const char *const name = TgCellText(models, "model", row);
    if (TgIsListed(name, "stokes,cavitating"))
      failed |= json_object_set_new(summary, name, TgJsonOfRow(models, row, "eps,model"));
  }
  const TgStatus status = failed ? TgOutOfMemory() : TgJsonWrite(folder, "summary.json", summary);
  json_decref(summary);
  return status;
}

static TgStatus FindOfSolution(const TgSolution *solution, const char *name, TgResult *tables)
{
  TgResult *table = NULL;
  const TgStatus status = TgSolutionTable(solution, name, &table);
  TgSetPart(tables, name, table);
  return status;
}

/* What a channel has, and a surface has not. */
static TgStatus KeepPattern(TgRun *run, const TgSolution *solution, bool with_fields)
{
  TgResult *samples = NULL, *contours = NULL;
  TgStatus status = FindOfSolution(solution, "eddies", run->found);
  const TgResult *const eddies = Found(run, "eddies"), *const probes = Found(run, "probes");
  TgRunKeep(run, "eddies", eddies, NULL);
  TgRunKeepParts(run, eddies, "separations");
  if (!status) status = FindOfSolution(solution, "walls", run->tables);
  if (!status && probes)
    status = TgSolutionProbes(solution, TgRowCount(probes), TgNumbers(probes, "x"), TgNumbers(probes, "s"),
                              &samples);
  if (!status && with_fields) status = TgSolutionContours(solution, 0, 1, eddies, &contours);
  TgSetPart(run->tables, "probes", samples);
  TgSetPart(run->tables, "contours", contours);
  return status;
}

static TgStatus WriteSolution(TgRun *run, const TgSolution *solution, TgStatus accuracy)
{
  const bool with_fields = !TgOptionGiven(run->options, "no_fields"), is_root = run->ranks.rank == 0;
  (void)TgProgressReport("sampling the flow");
  TgStatus status = FindOfSolution(solution, "summary", run->found);
  TgRunKeepParts(run, Found(run, "summary"), "quantities,verdict,si,notes");
  if (!status && !TgStudyRequest(run->study).is_surface) status = KeepPattern(run, solution, with_fields);
  else if (!status && with_fields) status = FindOfSolution(solution, "contours", run->tables);
  if (!status) status = TgRunWrite(run);
  if (!status && is_root) status = WriteSummary(run->out, Found(run, "summary"), Found(run, "eddies"));
  if (!status && is_root) status = TgPrintSummary(run->out, run->record, stdout);
  status = TgRunAgree(run, status);
  if (!status && with_fields) {
    (void)TgProgressReport("writing fields.vtu");
    status = TgSolutionWriteVtu(solution, run->out);
    if (!status) status = TgRunAgree(run, TgRunDraw(run, accuracy));
  }
  if (!status) TgRunSayWhere(run);
  return status;
}

/* A result that is short of its digits is written, and then reported. */
TgStatus TgRunSolve(TgRun *run)
{
  TgStatus status = TgRunMakeStudy(run);
  if (!status) status = TgRunAgree(run, ReadProbes(run));
  if (!status) status = TgRunStartSolver(run, false);
  if (!status) status = TgStudySetCommunicator(run->study, run->ranks.comm);
  if (!status) status = TgStudyCheckSolve(run->study, TG_GOAL_FIELDS);
  if (!status) status = TgRunStartSolver(run, TgStudyRequest(run->study).may_use_elements);
  if (!status) status = TgStudySetCommunicator(run->study, run->ranks.comm);
  if (!status) status = TgRunOpen(run);
  if (status) return status;
  TgSolution *solution = NULL;
  TgShowSteps(TgOptionGiven(run->options, "verbose") ? TG_STEP_DETAIL : TG_STEP_METHOD);
  const TgOutcome accuracy = TgKeepOutcome(TgStudySolve(run->study, TG_GOAL_FIELDS, &solution));
  TgShowSteps(TG_STEP_POLL);
  status = solution ? WriteSolution(run, solution, accuracy.status) : TG_OK;
  TgSolutionDestroy(solution);
  return TgRecall(&accuracy, status);
}

/* ---- tighten ---- */

static void PrintWinner(int order, const TgResult *winner)
{
  TgSay("order %d: bound/err_u = %.6g (FE error %.0e), so rho_%d could rise %.4g times at most\n", order,
        TgCell(winner, "ratio", 0), TgCell(winner, "fe_error", 0), order / 2,
        TgCell(winner, "ratio_root", 0));
  TgSay("  -eps %g -v0 %g -v1 %g -gap \"%s\"\n", TgCell(winner, "eps", 0), TgCell(winner, "v0", 0),
        TgCell(winner, "v1", 0), TgCellText(winner, "gap", 0));
  if (TgCell(winner, "ratio", 0) < 1)
    TgCaution("THE BOUND IS VIOLATED at order %d, inside the theorem", order);
  (void)fflush(stdout);
}

/* The tables are written after each order, so that an interrupted search keeps what it has found. */
TgStatus TgRunTighten(TgRun *run)
{
  TgStatus status = TgRunMakeStudy(run);
  if (!status) status = TgRunStartSolver(run, true);
  if (!status) status = TgRunOpen(run);
  if (status) return status;
  const TgOrders orders = TgStudyRequest(run->study).orders;
  status = TgStudySetCommunicator(run->study, run->ranks.comm);
  for (int i = 0; i < orders.count && !status; i++) {
    TgResult *winner = NULL;
    TgInform("searching order %d, %d of %d", orders.values[i], i + 1, orders.count);
    status = TgStudySetNumber(run->study, "orders", orders.values[i]);
    if (!status) status = TgStudyTighten(run->study, &winner);
    if (!winner) break;
    const TgOutcome accuracy = TgKeepOutcome(status);
    PrintWinner(orders.values[i], winner);
    TgAddRows(TgMakePart(run->found, "trials"), TgPart(winner, "trials"), NULL);
    TgAddRows(TgMakePart(run->found, "tighten"), winner, NULL);
    TgResultDestroy(winner);
    if (run->ranks.rank == 0) TgRunKeepParts(run, run->found, "trials,tighten");
    status = TgRecall(&accuracy, TgRunAgree(run, TgRunWrite(run)));
  }
  return status ? status : TgRunAgree(run, TgRunDraw(run, TG_OK));
}
