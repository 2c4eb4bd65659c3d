/* thingap plot DIR: the pictures and reports of an earlier run, from its tables. */
#include "app/cli/command.h"
#include "app/output/draw.h"

static TgStatus Run(TgRun *run)
{
  const char *folder = TgOptionsOperand(run->options);
  if (TgOptionGiven(run->options, "out"))
    return TgFail(TG_BAD_INPUT, "-out: plot draws into the folder that it reads; copy that folder first");
  TgStatus status = TgFolderLockTake(folder, false, &run->lock);
  if (!status) status = TgDrawFolder(folder);
  if (!status) TgRunPrint(run, "Redrew %s from its tables.\n", folder);
  return status;
}

const TgCommand tg_command_plot = {
    .name = "plot",
    .summary = "redraw the pictures and reports of a folder from its tables",
    .description = "Redraws every picture and report in DIR, a folder that another command wrote.\n"
                   "It solves nothing and changes no table. It needs gnuplot.\n\n"
                   "  thingap plot thingap-out",
    .grammar = {.operand = "DIR"},
    .run = Run};
