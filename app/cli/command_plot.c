/* thingap plot DIR: the pictures and reports of an earlier run, from its tables. */
#include "app/cli/command.h"
#include "app/reports/reports.h"

#include <string.h>

static const TgOption own_options[] = {
    {"size", "WxH", NULL,
     "of each picture, in pixels or in mm, cm, in or pt, such as 800x600 or 8.6cm; the height may be left "
     "out"},
    {"title", "TEXT", NULL, "in place of each picture's own; \"\" or none for no title"},
    {"panels", "LIST", NULL,
     "keep only these: among " TG_PANEL_NAMES
     ", and among stokes, order0, order2, ...; no_direct drops the crosses of the direct solve"},
    {"pdf", NULL, NULL, "also write each picture as a PDF"},
    {0}};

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

static TgStatus Run(TgRun *run)
{
  const char *folder = TgOptionsOperand(run->options);
  if (TgOptionGiven(run->options, "out"))
    return TgFail(TG_BAD_INPUT, "-out: plot draws into the folder that it reads; copy that folder first");
  TgFigureStyle style;
  TgPhrase whole = {""};
  TgStatus status = ReadStyle(run->options, &style);
  if (!status) status = TgFolderLockTake(folder, false, &run->lock);
  if (!status) status = TgDrawFolderInStyle(folder, style, &whole);
  if (!status && *whole.text)
    TgRunPrint(run, "Drawn whole, since -panels names none of their panels: %s.\n", whole.text);
  if (!status) TgRunPrint(run, "Redrew %s from its tables.\n", folder);
  return status;
}

const TgCommand tg_command_plot = {
    .name = "plot",
    .summary = "redraw the pictures and reports of a folder from its tables",
    .description = "Redraws every picture and report in DIR, a folder that another command wrote.\n"
                   "It solves nothing and changes no table. It needs gnuplot.\n\n"
                   "  thingap plot thingap-out\n"
                   "  thingap plot thingap-out -size 8.6cm -panels p,stokes -title none -pdf",
    .grammar = {.groups = {own_options}, .operand = "DIR"},
    .run = Run};
