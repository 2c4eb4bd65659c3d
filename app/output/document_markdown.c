#include "app/output/document.h"

#include "base/status.h"
#include "text/file.h"

#include <ctype.h>
#include <string.h>

/* An underscore inside a word, as in err_u, is no markup and is left readable. */
static void AppendEscaped(TgFile *page, const char *text)
{
  for (const char *start = text; *text; text++) {
    const bool in_word = text > start && isalnum((unsigned char)text[-1]) && isalnum((unsigned char)text[1]);
    if (strchr("\\`*[]<>|&~$#", *text) || (*text == '_' && !in_word)) TgFilePrint(page, "\\");
    TgFileWrite(page, text, 1);
  }
}

static void AppendBlock(TgFile *page, const TgBlock *block)
{
  static const struct {
    const char *before, *after;
  } markup[] = {
      [TG_BLOCK_TITLE] = {"# ", "\n"},        [TG_BLOCK_HEADING] = {"## ", "\n"},
      [TG_BLOCK_PARAGRAPH] = {"", "\n"},      [TG_BLOCK_GOOD_NEWS] = {"> **", "**\n"},
      [TG_BLOCK_BAD_NEWS] = {"> **", "**\n"}, [TG_BLOCK_ITEM] = {"- ", "\n"},
      [TG_BLOCK_FIGURE] = {"", "\n"},         [TG_BLOCK_HEADER_CELL] = {"| ", " "},
      [TG_BLOCK_CELL] = {"| ", " "},          [TG_BLOCK_STRESSED_CELL] = {"| **", "** "},
      [TG_BLOCK_ROW_END] = {"|", "\n"},
  };
  if (block->kind == TG_BLOCK_FIGURE) TgFilePrint(page, "![%s](%s.png)\n\n", block->stem, block->stem);
  TgFilePrint(page, "%s", markup[block->kind].before);
  AppendEscaped(page, block->text);
  TgFilePrint(page, "%s", markup[block->kind].after);
}

TgStatus TgDocumentWriteMarkdown(const TgDocument *document, const char *folder)
{
  if (document->failed) return TgOutOfMemory();
  TgFile *page = NULL;
  TgStatus status = TgFileCreate(folder, "README.md", &page);
  if (status) return status;
  int header_cells = 0;
  for (size_t i = 0; i < document->count; i++) {
    const TgBlock *block = &document->blocks[i];
    if (i && !TgBlockContinues(block[-1].kind, block->kind)) TgFilePrint(page, "\n");
    AppendBlock(page, block);
    if (block->kind == TG_BLOCK_HEADER_CELL) header_cells++;
    if (block->kind != TG_BLOCK_ROW_END || !header_cells) continue;
    TgFilePrint(page, "| --- |");
    while (--header_cells) TgFilePrint(page, " ---: |");
    TgFilePrint(page, "\n");
  }
  return TgFileFinish(page, status);
}
