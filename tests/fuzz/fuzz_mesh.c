/* Any triangles are either refused with a message, or make a mesh that covers the channel once.
 *
 * A line of two numbers is a node, and one of three a triangle. They are written as a sound file, so that our
 * checks are tried and not Gmsh's parser. A text that starts with p is for a polygon, and any other for a
 * smooth wall.
 */
#include <math.h>
#include <string.h>

#include "fuzz.h"
#include "meshes/graded/graded.h"

enum { MOST_LINES = 200 };

typedef struct {
  int count;
  double rows[MOST_LINES][3];
} Lines;

static void ReadLines(const char *text, int width, Lines *lines)
{
  for (lines->count = 0; *text && lines->count < MOST_LINES; text += *text == '\n') {
    int numbers = 0;
    for (char *end; numbers < 3 && *text != '\n'; text = end, numbers++) {
      const double value = strtod(text, &end);
      if (end == text) break;
      lines->rows[lines->count][numbers] = value;
    }
    lines->count += numbers == width;
    text += strcspn(text, "\n");
  }
}

static void WriteMesh(const char *text, FILE *file)
{
  Lines nodes = {0}, triangles = {0};
  ReadLines(text, 2, &nodes);
  if (nodes.count > 0) ReadLines(text, 3, &triangles);
  (void)fprintf(file, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%d\n", nodes.count);
  for (int i = 0; i < nodes.count; i++)
    (void)fprintf(file, "%d %.17g %.17g 0\n", i + 1, nodes.rows[i][0], nodes.rows[i][1]);
  (void)fprintf(file, "$EndNodes\n$Elements\n%d", triangles.count);
  for (int i = 0; i < triangles.count; i++) {
    (void)fprintf(file, "\n%d 2 2 1 1", i + 1);
    for (int v = 0; v < 3; v++)
      (void)fprintf(file, " %.0f", fmax(1, fmin(triangles.rows[i][v], nodes.count)));
  }
  RequireOf(fputs("\n$EndElements\n", file) >= 0 && !fflush(file), text);
}

/* Both channels have an area of 3/4, and the chords of the smooth one miss it by less than a fifth. */
static void CheckMesh(TgStatus status, TgMesh *mesh, double slack, const char *text)
{
  RequireOf(status ? status == TG_BAD_INPUT && !mesh && *TgLastError() : mesh != NULL, text);
  if (status) return;
  double area = 0;
  for (int32_t e = 0; e < mesh->element_count; e++) {
    const int32_t *const nodes = mesh->elements[e].nodes;
    const TgNode *a = &mesh->nodes[nodes[0]], *b = &mesh->nodes[nodes[1]], *c = &mesh->nodes[nodes[2]];
    area += fabs((b->x - a->x) * (c->y - a->y) - (c->x - a->x) * (b->y - a->y)) / 2;
    for (int i = 0; i < TG_ELEMENT_NODES; i++) {
      const TgNode *node = &mesh->nodes[nodes[i]], *twin = &mesh->nodes[node->twin];
      RequireOf(node == twin || (fabs(node->x - twin->x - 1) < 1e-6 && fabs(node->y - twin->y) < 1e-6), text);
    }
  }
  RequireOf(fabs(area - 0.75) < slack, text);
  TgMeshDestroy(mesh);
}

static void Read(const char *path, const char *text)
{
  static TgCurve *gaps[2];
  const bool is_polygon = *text == 'p';
  const char *const formula = is_polygon ? "polygon(0,1 0.5,1 0.5,0.5 1,0.5)" : "0.75+0.125*cos(2*pi*x)";
  if (!gaps[is_polygon]) RequireOf(!TgGapCreateFormula(formula, &gaps[is_polygon]), formula);
  const TgChannel channel = TgPaperChannel(gaps[is_polygon], (TgSpeeds){1, 0});
  TgTriangulation triangulation;
  TgMesh *mesh = NULL;
  TgStatus status = TgTriangulationRead(path, &channel, 1, &triangulation);
  if (!status) status = TgTriangulationMesh(&triangulation, &mesh);
  TgTriangulationDestroy(&triangulation);
  CheckMesh(status, mesh, is_polygon ? 1e-6 : 0.15, text);
  if (is_polygon) return;
  status = TgMeshRead(path, &channel, 1, &mesh);
  CheckMesh(status, mesh, 0.15, text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  char *const text = strndup((const char *)data, size), path[32];
  FILE *const file = tmpfile();
  RequireOf(text && file, "no room");
  WriteMesh(text, file);
  (void)snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));
  Read(path, text);
  (void)fclose(file);
  free(text);
  return 0;
}
