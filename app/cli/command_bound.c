/* thingap bound: the error bounds of a channel, with no finite elements. */
#include <string.h>

#include "app/batch/tables.h"
#include "app/cli/documents.h"
#include "app/cli/run.h"
#include "app/reports/reports.h"

typedef struct {
  TgResult *cases, *advice, *radii, *geometry, *bounds, *si;
} Findings;

/* The radii come before the geometry, since the highest saves work on the others. */
static TgStatus Find(TgRun *run, Findings *found)
{
  TgStatus status = TgRunTable(run, "cases", &found->cases);
  const TgRequest request = TgStudyRequest(run->study);
  const bool asks_advice = TgOptionGiven(run->options, "tolerance");
  if (!status && request.has_channel && request.is_surface)
    status = TgRunTable(run, "geometry", &found->geometry);
  if (!status && request.is_surface)
    return TgRunTable(run, asks_advice ? "advice" : "bounds", &found->bounds);
  if (!status && asks_advice) status = TgRunTable(run, "advice", &found->advice);
  if (!status && TgOptionGiven(run->options, "viscosity") && !TgPart(found->advice, "si"))
    status = TgRunTable(run, "si", &found->si);
  if (!status) status = TgRunTable(run, "radii", &found->radii);
  if (!status) status = TgRunTable(run, "geometry", &found->geometry);
  return status ? status : TgRunTable(run, "bounds", &found->bounds);
}

static void AddTable(TgResult *tables, const char *name, const TgResult *table, const char *except)
{
  if (table) TgAddRows(TgMakePart(tables, name), table, except);
}

/* One solve at each eps gives all the tables of a surface, as the parts of `bounds`. */
static TgStatus WriteSurface(TgRun *run, const Findings *found)
{
  TgLabelParts(found->bounds, "verdict,quantities,si", run->study);
  TgStatus status = TgRunWrite(run, found->bounds);
  if (!status && found->geometry) status = TgWriteGeometry(run->out, found->geometry, NULL, found->cases);
  return status ? status : TgPrintSummary(run->out, run->record, stdout);
}

/* A percentage gives the verdict, and a bare tolerance the advice. */
static TgStatus Write(TgRun *run, const Findings *found)
{
  const TgResult *const advice = found->advice, *const largest = TgPart(advice, "reynolds_eps");
  TgResult *tables = TgResultCreate();
  AddTable(tables, "bounds", found->bounds, NULL);
  AddTable(tables, "notes", TgPart(found->bounds, "notes"), NULL);
  AddTable(tables, largest ? "advice" : "verdict", advice, "last_order");
  AddTable(tables, "quantities", TgPart(advice, "quantities"), NULL);
  AddTable(tables, "si", found->si ? found->si : TgPart(advice, "si"), NULL);
  TgLabelParts(tables, "verdict,quantities,si", run->study);
  TgStatus status = TgResultFinish(&tables, TG_OK);
  if (!status) status = TgRunWrite(run, tables);
  if (!status) status = TgWriteGeometry(run->out, found->geometry, found->radii, found->cases);
  if (!status && largest)
    status = TgWriteDocument(run->out, "advice.json",
                             json_pack("{sf si so}", "tolerance", TgStudyRequest(run->study).tolerance,
                                       "last_order", (int)TgCell(advice, "last_order", 0), "reynolds_eps",
                                       TgJsonOfRow(largest, 0, NULL)));
  json_object_set_new(run->record, "exact", json_boolean(TgCell(found->geometry, "is_exact", 0) != 0));
  TgResultDestroy(tables);
  return status ? status : TgPrintSummary(run->out, run->record, stdout);
}

/* Intervals that are short of their digits are written, and then reported. */
static TgStatus Run(TgRun *run)
{
  Findings found = {0};
  if (TgAnyGiven(run->options, "re,density"))
    return TgFail(TG_BAD_INPUT, "the bounds are for Stokes flow; leave out -re and -density, or use solve");
  TgStatus status = TgRunMakeStudy(run);
  if (!status) status = TgRunOpen(run, NULL);
  if (status) return status;
  const TgOutcome accuracy = TgKeepOutcome(Find(run, &found));
  status = !found.bounds                           ? TG_OK
           : TgStudyRequest(run->study).is_surface ? WriteSurface(run, &found)
                                                   : Write(run, &found);
  if (found.bounds && !status) TgRunSayWhere(run);
  TgResult *const all[] = {found.cases, found.advice, found.radii, found.geometry, found.bounds, found.si};
  for (size_t i = 0; i < sizeof all / sizeof(TgResult *); i++) TgResultDestroy(all[i]);
  return TgRecall(&accuracy, status);
}

const TgCommand tg_command_bound = {
    .name = "bound",
    .use = TG_FOR_BOUND,
    .summary = "intervals that hold the true errors, the paper's bounds, and advice on the order; no mesh",
    .description =
        "Writes to bounds.csv the intervals that hold each order's true errors, at any eps, and the paper's\n"
        "bounds; both are a theorem evaluated in floating point, and need smooth walls. geometry.json has\n"
        "h_min, h_max, I_m and r_k, enclosed by ball arithmetic. -tolerance adds verdict.csv and\n"
        "quantities.csv if it is a percentage, and otherwise advice.csv and advice.json. -viscosity adds\n"
        "si.csv. A surface, or a rough trace, gets intervals for its conductance and flux, and the "
        "verdict.\n\n"
        "  thingap bound -gap \"1-0.5*cos(pi*x)^2\" -eps 0.01,0.05 -tolerance 2%",
    .run = Run};
