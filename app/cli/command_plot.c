/* thingap plot DIR: the pictures and reports of an earlier run, from its tables. */
#include <string.h>
#include <unistd.h>

#include "app/cli/run.h"
#include "app/reports/reports.h"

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
static TgStatus ClaimPictures(TgRun *run, const char *folder, bool with_pdf)
{
  json_decref(run->record);
  (void)TgJsonRead(folder, "run.json", &run->record);
  const char *command = json_string_value(json_object_get(run->record, "command"));
  if (!command) command = "plot";
  if (json_object_get(json_object_get(run->record, "options"), "vary")) command = "family";
  if (!strcmp(command, "reproduce") && !access(TgPathJoin(folder, "sweep.json").text, F_OK))
    command = "sweep";
  run->outputs = (TgOutputs){folder, command,
                             .traits = TG_WRITES_NO_TABLES | TG_WRITES_FIELDS | TG_WRITES_FITS |
                                       (with_pdf ? TG_WRITES_PDF : 0)};
  return TgOutputsClaim(&run->outputs, false);
}

static TgStatus Run(TgRun *run)
{
  const char *const folder = json_string_value(run->options->operand);
  if (TgOptionGiven(run->options, "out"))
    return TgFail(TG_BAD_INPUT, "-out: plot draws into the folder that it reads; copy that folder first");
  TgFigureStyle style;
  TgPhrase whole = {""};
  TgStatus status = ReadStyle(run->options, &style);
  if (!status) status = ClaimPictures(run, folder, style.pdf);
  if (status) return status;
  const TgOutcome drawn = TgKeepOutcome(TgDrawFolderInStyle(folder, style, &whole));
  status = TgOutputsEnd(&run->outputs);
  status = TgRecall(&drawn, drawn.status ? TG_OK : status);
  if (!status && *whole.text)
    TgRunPrint(run, "Drawn whole, since -panels names none of their panels: %s.\n", whole.text);
  if (!status) TgRunPrint(run, "Redrew %s from its tables.\n", folder);
  return status;
}

const TgCommand tg_command_plot = {
    .name = "plot",
    .use = TG_FOR_PLOT,
    .operand = "DIR",
    .summary = "redraw the pictures and reports of a folder from its tables",
    .description = "Redraws every picture and report in DIR, a folder that another command wrote.\n"
                   "It solves nothing and changes no table. It needs gnuplot.\n\n"
                   "  thingap plot thingap-out\n"
                   "  thingap plot thingap-out -size 8.6cm -panels p,stokes -title none -pdf",
    .run = Run};
