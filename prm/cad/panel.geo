// Makes panel.step, with the command: gmsh panel.geo -parse_and_exit
// The skin and the two ribs are separate faces, as a CAD program would export a mid-surface.
SetFactory("OpenCASCADE");

Rectangle(1) = {0, 0, 0, 400, 200};
Disk(2) = {150, 100, 0, 35};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};

For y In {30:170:140}
  p = newp;
  Point(p) = {0, y, 0};
  Point(p + 1) = {380, y, 0};
  Point(p + 2) = {380, y, 8};
  Point(p + 3) = {0, y, 30};
  l = newl;
  For k In {0:3}
    Line(l + k) = {p + k, p + (k + 1) % 4};
  EndFor
  loop = newll;
  Curve Loop(loop) = {l:l + 3};
  Plane Surface(news) = {loop};
EndFor

Save "panel.step";
