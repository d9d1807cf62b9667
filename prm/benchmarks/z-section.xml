<?xml version="1.0" encoding="UTF-8"?>
<!-- A Z-section along x: the lower flange, the web and the upper flange. -->
<xml>
  <Geometry type="TensorBSpline2" id="0">
    <Basis type="TensorBSplineBasis2">
      <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
      <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
    </Basis>
    <coefs geoDim="3">
      0 -1 -1   10 -1 -1
      0 0 -1   10 0 -1
    </coefs>
  </Geometry>
  <Geometry type="TensorBSpline2" id="1">
    <Basis type="TensorBSplineBasis2">
      <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
      <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
    </Basis>
    <coefs geoDim="3">
      0 0 -1   10 0 -1
      0 0 1   10 0 1
    </coefs>
  </Geometry>
  <Geometry type="TensorBSpline2" id="2">
    <Basis type="TensorBSplineBasis2">
      <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
      <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
    </Basis>
    <coefs geoDim="3">
      0 0 1   10 0 1
      0 1 1   10 1 1
    </coefs>
  </Geometry>
</xml>
