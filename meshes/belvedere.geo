// A 30 m span that widens into a viewing bay round a mast. Metres.
span = 30; half = 1.75; bay = 3.5; mast = 0.5;

Point(1) = {0, -half, 0};
Point(2) = {span, -half, 0};
Point(3) = {span, half, 0};
Point(4) = {span/2 + 5, half, 0};
Point(5) = {span/2, bay, 0};
Point(6) = {span/2 - 5, half, 0};
Point(7) = {0, half, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Spline(4) = {4, 5, 6};
Line(5) = {6, 7};
Line(6) = {7, 1};

Point(8) = {span/2, 0.8, 0};
Point(9) = {span/2 - mast, 0.8, 0};
Point(10) = {span/2 + mast, 0.8, 0};
Circle(7) = {9, 8, 10};
Circle(8) = {10, 8, 9};

Curve Loop(1) = {1:6};
Curve Loop(2) = {7, 8};
Plane Surface(1) = {1, 2};

Physical Curve("entrance") = {6};
Physical Curve("exit") = {2};
Physical Curve("walls") = {1, 3, 4, 5, 7, 8};
Physical Surface("deck") = {1};
