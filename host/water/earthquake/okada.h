// The vertical displacement of the surface of an elastic half-space with Poisson's ratio 1/4, from
// slip on a buried fault (Okada 1985). x runs along the strike and y to its left.
#pragma once

typedef struct {
    double length, width;
    double depth; // of the lower edge, which runs along the x axis from 0
    double sin_dip, cos_dip;
    double strike_slip, dip_slip; // left-lateral and reverse
} OkadaFault;

double okada_uplift(const OkadaFault *fault, double x, double y);
// The same for a point source of unit area, at this depth below the origin.
double okada_point_uplift(const OkadaFault *fault, double depth, double x, double y);
