/* Gmsh's .msh files. Gmsh reads them, since users' come in many forms; ours have one form, MSH 4.1. */
#include "meshes/gmsh/model.h"

#include "meshes/mesh.h"
#include "text/file.h"
#include "text/status.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* ---- Reading ---- */

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

static bool StartsWith(const char *text, const char *start)
{
  return strncmp(text, start, strlen(start)) == 0;
}

/* Gmsh wants no byte-order mark, and lines that end in LF; a binary file must stay as it is. Returns whether
 * anything has changed. */
static bool Clean(char *bytes, size_t *size)
{
  const size_t given = *size, first = StartsWith(bytes, BYTE_ORDER_MARK) ? strlen(BYTE_ORDER_MARK) : 0;
  char file_type = '0';
  (void)sscanf(bytes + first, "$MeshFormat %*s %c", &file_type);
  if (file_type != '0' || (!first && !memchr(bytes, '\r', given))) return false;
  *size = 0;
  for (size_t i = first; i < given; i++)
    if (!StartsWith(bytes + i, "\r\n")) bytes[(*size)++] = (char)(bytes[i] == '\r' ? '\n' : bytes[i]);
  bytes[*size] = '\0';
  return true;
}

/* Gmsh runs whatever is not a mesh as a script. */
static TgStatus CheckWhole(const char *bytes, size_t size)
{
  if (!StartsWith(bytes, "$MeshFormat"))
    return TgFail(TG_BAD_INPUT, "is not a Gmsh mesh, whose first line is $MeshFormat");
  bool has_elements = false, is_closed = false;
  for (const char *end = bytes; (end = memchr(end, '\n', size - (size_t)(end - bytes)));) {
    const char *const line = ++end;
    has_elements = has_elements || StartsWith(line, "$EndElements");
    if (!strchr("\r\n", line[strspn(line, " \t")])) is_closed = StartsWith(line, "$End");
  }
  return has_elements && is_closed ? TG_OK : TgFail(TG_BAD_INPUT, "is cut short; was the disk full?");
}

/* Opens the file, or a clean copy of it. The caller closes *file, also after a failure. */
static TgStatus OpenClean(const char *path, FILE **file)
{
  struct stat facts;
  if (stat(path, &facts)) return TgFail(TG_BAD_INPUT, "%s", strerror(errno));
  if (!S_ISREG(facts.st_mode)) return TgFail(TG_BAD_INPUT, "is not a regular file");
  char *bytes = NULL;
  size_t size = 0;
  TgStatus status = TgFileRead(path, (size_t)facts.st_size, &bytes, &size);
  if (status) return status;
  const bool needs_copy = Clean(bytes, &size);
  status = CheckWhole(bytes, size);
  if (!status) *file = needs_copy ? TgOpenScratch() : fopen(path, "rb");
  if (!status &&
      (!*file || (needs_copy && (fwrite(bytes, 1, size, *file) < size || fseek(*file, 0, SEEK_SET)))))
    status = TgFail(TG_FAILED, "cannot %s: %s",
                    needs_copy ? "write a copy with plain line ends to TMPDIR" : "open it", strerror(errno));
  free(bytes);
  return status;
}

/* Under its own name, Gmsh would pick a parser by the extension, and run a script `name.opt` beside the file.
 */
TgStatus TgGmshMerge(const char *path)
{
  FILE *file = NULL;
  int error = 0;
  const TgStatus status = OpenClean(path, &file);
  if (!status) {
    char alias[32];
    (void)snprintf(alias, sizeof alias, "/dev/fd/%d", fileno(file));
    gmshMerge(alias, &error);
  }
  if (file) (void)fclose(file);
  return status ? status : TgGmshCheck(error, TG_BAD_INPUT);
}

/* ---- Writing ----
 *
 * Each node lies in one part: a point, a curve or the surface. Its tag is 1 + its index. The points 1 to 4
 * are the ends of the curves LEFT and RIGHT, from the bottom up. */

enum { BOTTOM = TG_BOTTOM_WALL, TOP = TG_TOP_WALL, LEFT, RIGHT, FLUID, POINTS = FLUID, PARTS = POINTS + 4 };
enum { QUARTIC_TRIANGLE = 23, QUARTIC_LINE = 27 };

static const char NAMES[] =
    "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n5\n1 1 \"bottom\"\n1 2 \"top\"\n"
    "1 3 \"left\"\n1 4 \"right\"\n2 5 \"fluid\"\n$EndPhysicalNames\n";
/* Of each part up to FLUID, as Gmsh lists it: its group, and what bounds it. */
static const char *const ENTITIES[] = {[BOTTOM] = "1 1 2 1 -3",
                                       [TOP] = "1 2 2 2 -4",
                                       [LEFT] = "1 3 2 1 -2",
                                       [RIGHT] = "1 4 2 3 -4",
                                       [FLUID] = "1 5 4 1 4 -2 -3"};

typedef struct {
  const TgMesh *mesh;
  TgFile *file;
  uint8_t *parts;            /* [node] */
  int32_t counts[PARTS + 1]; /* of each part's nodes */
  int32_t points[4];         /* the nodes there */
} Msh;

static void FindParts(Msh *msh)
{
  const TgNode *const nodes = msh->mesh->nodes;
  for (int32_t n = 0; n < msh->mesh->node_count; n++)
    msh->parts[n] = TgIsWall(nodes[n].wall) ? (uint8_t)nodes[n].wall : FLUID;
  for (int32_t n = 0; n < msh->mesh->node_count; n++)
    for (int side = 0; side < 2 && nodes[n].twin != n; side++) {
      const int32_t node = side ? n : nodes[n].twin;
      const int point = TgIsWall(nodes[n].wall) ? 2 * side + (int)nodes[n].wall : 0;
      msh->parts[node] = (uint8_t)(point ? POINTS + point : LEFT + side);
      if (point) msh->points[point - 1] = node;
    }
  for (int32_t n = 0; n < msh->mesh->node_count; n++) msh->counts[msh->parts[n]]++;
}

static void PrintPlace(const Msh *msh, int32_t node, const char *after)
{
  TgFilePrint(msh->file, "%.17g %.17g 0%s", msh->mesh->nodes[node].x,
              msh->mesh->eps * msh->mesh->nodes[node].y, after);
}

/* Gmsh works out the curves' and the surface's bounding boxes itself. */
static void PrintNodes(const Msh *msh)
{
  const int32_t count = msh->mesh->node_count;
  TgFilePrint(msh->file, "%s$Entities\n4 4 1 0\n", NAMES);
  for (int point = 1; point <= 4; point++) {
    TgFilePrint(msh->file, "%d ", point);
    PrintPlace(msh, msh->points[point - 1], " 0\n");
  }
  for (int part = BOTTOM; part <= FLUID; part++)
    TgFilePrint(msh->file, "%d 0 0 0 0 0 0 %s\n", part, ENTITIES[part]);
  TgFilePrint(msh->file, "$EndEntities\n$Nodes\n%d %d 1 %d\n", PARTS, count, count);
  for (int part = BOTTOM; part <= PARTS; part++) {
    TgFilePrint(msh->file, "%d %d 0 %d\n", part > POINTS ? 0 : 1 + (part == FLUID),
                part > POINTS ? part - POINTS : part, msh->counts[part]);
    for (int32_t n = 0; n < count; n++)
      if (msh->parts[n] == part) TgFilePrint(msh->file, "%d\n", n + 1);
    for (int32_t n = 0; n < count; n++)
      if (msh->parts[n] == part) PrintPlace(msh, n, "\n");
  }
}

/* A curve has one node less than four for each of its edges. An edge is known by its middle node. */
static void PrintElements(const Msh *msh)
{
  const TgMesh *const mesh = msh->mesh;
  int32_t total = mesh->element_count, tag = 0;
  for (int curve = BOTTOM; curve <= RIGHT; curve++) total += (msh->counts[curve] + 1) / 4;
  TgFilePrint(msh->file, "$EndNodes\n$Elements\n%d %d 1 %d\n", FLUID, total, total);
  for (int curve = BOTTOM; curve <= RIGHT; curve++) {
    TgFilePrint(msh->file, "1 %d %d %d\n", curve, QUARTIC_LINE, (msh->counts[curve] + 1) / 4);
    for (int32_t i = 0; i < 3 * mesh->element_count; i++) {
      const int32_t *const nodes = mesh->elements[i / 3].nodes, *const inner = nodes + 3 + 3 * (i % 3);
      if (msh->parts[inner[1]] != curve) continue;
      const int32_t along[5] = {nodes[i % 3], inner[0], inner[1], inner[2], nodes[(i + 1) % 3]};
      const int start = curve == TOP || curve == LEFT ? 4 : 0, step = start ? -1 : 1;
      TgFilePrint(msh->file, "%d %d %d %d %d %d\n", ++tag, along[start] + 1, along[4 - start] + 1,
                  along[2 - step] + 1, along[2] + 1, along[2 + step] + 1);
    }
  }
  TgFilePrint(msh->file, "2 %d %d %d", FLUID, QUARTIC_TRIANGLE, mesh->element_count);
  for (int32_t e = 0; e < mesh->element_count; e++) {
    TgFilePrint(msh->file, "\n%d", ++tag);
    for (int i = 0; i < TG_ELEMENT_NODES; i++) TgFilePrint(msh->file, " %d", mesh->elements[e].nodes[i] + 1);
  }
  TgFilePrint(msh->file, "\n$EndElements\n$Periodic\n1\n1 %d %d\n16 1 0 0 1 0 1 0 0 0 0 1 0 0 0 0 1\n%d\n",
              RIGHT, LEFT, msh->counts[RIGHT] + 2);
  for (int32_t n = 0; n < mesh->node_count; n++)
    if (mesh->nodes[n].twin != n) TgFilePrint(msh->file, "%d %d\n", n + 1, mesh->nodes[n].twin + 1);
  TgFilePrint(msh->file, "$EndPeriodic\n");
}

TgStatus TgMeshWrite(const TgMesh *mesh, const char *folder, const char *name)
{
  Msh msh = {mesh, .parts = calloc((size_t)mesh->node_count, 1)};
  const TgStatus status = msh.parts ? TgFileCreate(folder, name, &msh.file) : TgOutOfMemory();
  if (!status) {
    FindParts(&msh);
    PrintNodes(&msh);
    PrintElements(&msh);
  }
  free(msh.parts);
  return TgFileFinish(msh.file, status);
}
