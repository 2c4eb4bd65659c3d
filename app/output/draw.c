#include "app/output/draw.h"

#include "app/output/batch_report.h"
#include "app/output/contour_plot.h"
#include "app/output/paper_plots.h"
#include "app/output/paper_report.h"
#include "app/output/profile_plot.h"
#include "app/output/stored_sweep.h"
#include "app/output/stored_table.h"
#include "app/output/sweep_report.h"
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

static TgStatus DrawSolve(const char *folder, const json_t *options)
{
  const TgPhrase title =
      TgProblemTitle(options, json_number_value(json_array_get(json_object_get(options, "eps"), 0)));
  TgStatus status = TgDrawContours(folder, "contours.csv", TG_CONTOURS_VELOCITY, title.text, "velocity");
  if (!status)
    status = TgDrawContours(folder, "contours.csv", TG_CONTOURS_VORTICITY, title.text, "vorticity");
  if (!status) status = TgDrawContours(folder, "contours.csv", TG_CONTOURS_PRESSURE, title.text, "pressure");
  return status;
}

static TgStatus DrawReproduction(const char *folder)
{
  TgFindings findings;
  TgStatus status = TgFindingsLoad(folder, &findings);
  if (!status) status = TgDrawPaperPictures(folder, 0, 1);
  if (!status) status = TgWritePaperReport(&findings, folder);
  return status;
}

static TgStatus Draw(const char *folder, const json_t *record, bool has_profile)
{
  const char *command = json_string_value(json_object_get(record, "command"));
  const json_t *options = json_object_get(record, "options");
  if (!strcmp(command, "solve") && json_is_true(json_object_get(options, "no_fields")))
    return has_profile
               ? TG_OK
               : TgFail(TG_BAD_INPUT,
                        "%s was solved with -no_fields, so it has nothing to draw; solve again without it",
                        folder);
  if (!strcmp(command, "solve")) return DrawSolve(folder, options);
  if (!strcmp(command, "batch") || json_object_get(options, "vary")) return TgDrawBatch(folder);
  if (!strcmp(command, "sweep")) return TgDrawSweep(folder);
  if (!strcmp(command, "tighten")) return TgDrawWorstGaps(folder);
  /* Each gap's folder of a reproduction is a sweep's. */
  if (!strcmp(command, "reproduce"))
    return TgIsStored(folder, "sweep.json") && !TgIsStored(folder, "point_flow.csv")
               ? TgDrawSweep(folder)
               : DrawReproduction(folder);
  if (has_profile) return TG_OK;
  return TgFail(TG_BAD_INPUT, "%s was written by `%.40s`, which has no pictures", folder, command);
}

TgStatus TgDrawingFailure(TgStatus status, const char *folder)
{
  if (status != TG_FAILED) return status;
  return TgFail(status, "%s. The tables are whole: `thingap plot %s` draws from them", TgLastError(), folder);
}

TgStatus TgDrawFolder(const char *folder)
{
  json_t *record = NULL;
  TgStatus status = ReadRecord(folder, &record);
  int profiles = 0;
  if (!status) status = TgDrawStoredProfiles(folder, &profiles);
  if (!status) status = Draw(folder, record, profiles > 0);
  json_decref(record);
  return TgDrawingFailure(status, folder);
}
