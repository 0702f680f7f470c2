// VTK's XML files, with raw appended data: a structured grid, points, or triangles.
#pragma once

#include "output/dataset.h"

typedef struct {
    Section *arrays;
    size_t array_count;
    size_t size[3]; // of a grid; all 0 for particles
    double *points; // x, y, z of each
    size_t point_count;
    bool is_mesh; // each three points are a triangle, and the arrays are by triangle
} VtkPiece;

Status vtk_write_piece(const char *path, const VtkPiece *piece);
// Escaped for an attribute of XML.
void vtk_print_text(const char *text, FILE *file);
