<?xml version="1.0" encoding="UTF-8"?>
<!-- The unit square as four skew patches round a fifth. -->
<xml>
  <Geometry type="TensorBSpline2" id="0">
    <Basis type="TensorBSplineBasis2">
      <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
      <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
    </Basis>
    <coefs geoDim="3">
      0.2 0.25 0   0.7 0.3 0
      0.35 0.7 0   0.8 0.65 0
    </coefs>
  </Geometry>
  <Geometry type="TensorBSpline2" id="1">
    <Basis type="TensorBSplineBasis2">
      <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
      <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
    </Basis>
    <coefs geoDim="3">
      0 0 0   1 0 0
      0.2 0.25 0   0.7 0.3 0
    </coefs>
  </Geometry>
  <Geometry type="TensorBSpline2" id="2">
    <Basis type="TensorBSplineBasis2">
      <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
      <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
    </Basis>
    <coefs geoDim="3">
      0.7 0.3 0   1 0 0
      0.8 0.65 0   1 1 0
    </coefs>
  </Geometry>
  <Geometry type="TensorBSpline2" id="3">
    <Basis type="TensorBSplineBasis2">
      <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
      <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
    </Basis>
    <coefs geoDim="3">
      0.35 0.7 0   0.8 0.65 0
      0 1 0   1 1 0
    </coefs>
  </Geometry>
  <Geometry type="TensorBSpline2" id="4">
    <Basis type="TensorBSplineBasis2">
      <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
      <Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
    </Basis>
    <coefs geoDim="3">
      0 0 0   0.2 0.25 0
      0 1 0   0.35 0.7 0
    </coefs>
  </Geometry>
</xml>
