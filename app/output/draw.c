#include "app/output/draw.h"

#include "app/output/batch_report.h"
#include "app/output/family_plots.h"
#include "app/output/flow_plots.h"
#include "app/output/paper_plots.h"
#include "app/output/paper_report.h"
#include "app/output/profile_plot.h"
#include "app/output/stored_table.h"
#include "app/output/sweep_plots.h"
#include "app/output/sweep_report.h"
#include "app/output/tightness_plot.h"
#include "app/output/worst_gaps_plot.h"

#include <string.h>

static TgStatus ReadRecord(const char *folder, json_t **record)
{
  if (!TgIsStored(folder, "run.json"))
    return TgFail(TG_BAD_INPUT,
                  "%s has no run.json; name the folder of a finished solve, sweep, batch or reproduce",
                  folder);
  if (TgJsonRead(folder, "run.json", record)) return TG_BAD_INPUT;
  const json_int_t version = json_integer_value(json_object_get(*record, "format_version"));
  if (version < 1 || !json_is_string(json_object_get(*record, "command")))
    return TgFail(TG_BAD_INPUT, "%s/run.json lacks format_version or command, so thingap did not write it",
                  folder);
  if (version > TG_FORMAT_VERSION)
    return TgFail(TG_BAD_INPUT,
                  "%s/run.json has format version %lld, and this thingap reads up to %d; use a newer one",
                  folder, (long long)version, TG_FORMAT_VERSION);
  return TG_OK;
}

/* A folder of release 1 has no stream function. */
static TgStatus DrawSolve(const TgSubject *subject)
{
  TgFieldGrid grid;
  TgStatus status = TgFieldGridLoad(subject, "contours.csv", &grid);
  if (!status && TgIsStored(subject->folder, "walls.csv")) status = TgDrawWalls(subject);
  if (!status) status = TgDrawContours(subject, &grid, TG_CONTOURS_VORTICITY, "vorticity");
  if (!status) status = TgDrawContours(subject, &grid, TG_CONTOURS_PRESSURE, "pressure");
  if (!status) status = TgDrawContours(subject, &grid, TG_CONTOURS_VELOCITY, "velocity");
  if (!status && TgTableFind(grid.table, "psi") >= 0) status = TgDrawStreamlines(subject, &grid);
  TgFieldGridClear(&grid);
  return status;
}

/* A report holds copies of its pictures, so it waits for them. */
static TgStatus ReportSweep(const TgSubject *subject)
{
  const TgStatus status = TgDrawingFinish(subject->drawing, TgDrawSweep(subject));
  return status ? status : TgWriteSweepReport(subject->folder);
}

static TgStatus ReportBatch(const TgSubject *subject)
{
  const bool is_family =
      json_object_get(subject->record, "varied") && TgIsStored(subject->folder, "verdict.csv");
  TgStatus status = is_family ? TgDrawReynoldsErrors(subject, "map") : TG_OK;
  if (!status && is_family) status = TgDrawFamily(subject);
  if (!status && TgIsStored(subject->folder, "tightness.csv")) status = TgDrawTightness(subject);
  if (!status) status = TgDrawAllRows(subject);
  status = TgDrawingFinish(subject->drawing, status);
  return status ? status : TgWriteBatchReport(subject->folder);
}

static TgStatus ReportReproduction(const TgSubject *subject)
{
  TgFindings findings;
  TgStatus status = TgFindingsLoad(subject->folder, &findings);
  if (!status) status = TgDrawPaperPictures(subject->drawing, subject->folder, 0, 1);
  if (!status) status = TgWritePaperReport(&findings, subject->folder);
  return status;
}

static TgStatus Draw(const TgSubject *subject, bool has_profile)
{
  const char *folder = subject->folder,
             *command = json_string_value(json_object_get(subject->record, "command"));
  const json_t *options = json_object_get(subject->record, "options");
  if (!strcmp(command, "solve") && json_is_true(json_object_get(options, "no_fields")))
    return has_profile
               ? TG_OK
               : TgFail(TG_BAD_INPUT,
                        "%s was solved with -no_fields, so it has nothing to draw; solve again without it",
                        folder);
  if (!strcmp(command, "solve")) return DrawSolve(subject);
  if (!strcmp(command, "batch") || json_object_get(options, "vary")) return ReportBatch(subject);
  if (!strcmp(command, "sweep")) return ReportSweep(subject);
  if (!strcmp(command, "tighten")) return TgDrawWorstGaps(subject);
  /* Each gap's folder of a reproduction is a sweep's. */
  if (!strcmp(command, "reproduce"))
    return TgIsStored(folder, "sweep.json") && !TgIsStored(folder, "point_flow.csv")
               ? ReportSweep(subject)
               : ReportReproduction(subject);
  if (has_profile) return TG_OK;
  return TgFail(TG_BAD_INPUT, "%s was written by `%.40s`, which has no pictures", folder, command);
}

TgStatus TgDrawingFailure(TgStatus status, const char *folder)
{
  if (status != TG_FAILED) return status;
  return TgFail(status, "%s. The tables are whole: `thingap plot %s` draws from them", TgLastError(), folder);
}

TgStatus TgDrawFolderInStyle(const char *folder, TgFigureStyle style, TgPhrase *whole)
{
  json_t *record = NULL;
  TgStatus status = ReadRecord(folder, &record);
  if (!status) {
    TgDrawing drawing = {.style = style};
    const TgSubject subject = TgSubjectOf(&drawing, folder, record);
    int profiles = 0;
    status = TgDrawStoredProfiles(&drawing, folder, &profiles);
    if (!status) status = Draw(&subject, profiles > 0);
    status = TgDrawingFinish(&drawing, status);
    *whole = drawing.whole;
  }
  json_decref(record);
  return TgDrawingFailure(status, folder);
}

TgStatus TgDrawFolder(const char *folder)
{
  return TgDrawFolderInStyle(folder, (TgFigureStyle){0}, &(TgPhrase){""});
}
