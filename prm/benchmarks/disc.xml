<?xml version="1.0" encoding="UTF-8"?>
<!-- The unit disc in polar form: one closed patch with a pole at the centre. -->
<xml>
  <Geometry type="TensorNurbs2" id="0">
    <Basis type="TensorNurbsBasis2">
      <Basis type="TensorBSplineBasis2">
        <Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
        <Basis type="BSplineBasis" index="1"><KnotVector degree="2">0 0 0 1 1 2 2 3 3 4 4 4</KnotVector></Basis>
      </Basis>
      <weights>
        1 1
        0.7071067811865476 0.7071067811865476
        1 1
        0.7071067811865476 0.7071067811865476
        1 1
        0.7071067811865476 0.7071067811865476
        1 1
        0.7071067811865476 0.7071067811865476
        1 1
      </weights>
    </Basis>
    <coefs geoDim="3">
      0 0 0   1 0 0
      0 0 0   1 1 0
      0 0 0   0 1 0
      0 0 0   -1 1 0
      0 0 0   -1 0 0
      0 0 0   -1 -1 0
      0 0 0   0 -1 0
      0 0 0   1 -1 0
      0 0 0   1 0 0
    </coefs>
  </Geometry>
</xml>
