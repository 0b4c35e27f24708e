"""The page's sliders, in the groups that the side rail shows."""

from wagerigidity.components.ui.controls import Slider

RIGIDITY = (
    Slider("nominal", "Nominal rigidity n", "Pay cuts that become freezes.", 0, 100, 0.5),
    Slider("real", "Real rigidity r", "Workers shielded from a real cut.", 0, 100, 0.5),
    Slider("expected_inflation", "Expected inflation", "Where real rigidity piles workers up.", -5, 25, 0.1),
)
NOTIONAL = (
    Slider("centre", "Centre", "The typical raise, without rigidity.", -10, 30, 0.1),
    Slider("scale", "Scale", "How far changes spread round it.", 0.2, 25, 0.1),
    Slider("shape", "Shape", "Lower gives a sharper peak and fatter tails.", 0.3, 4, 0.01, per=1),
)
DETAILS = (
    Slider("inflation_spread", "Spread of expected inflation", "Its standard deviation across workers.", 0.1, 5, 0.05),
    Slider("menu_cost_1", "Menu cost, within 1%", "Changes this small that are not made.", 0, 100, 0.5),
    Slider("menu_cost_2", "Menu cost, 1 to 2%", "The same for slightly larger ones.", 0, 100, 0.5),
)
ERROR = (
    Slider("error_probability", "Chance of an error", "Each year, for a worker who can err.", 0, 100, 0.5),
    Slider("share_error_free", "Share who never err", "Their wages are always reported exactly.", 0, 100, 0.5),
    Slider("error_scale", "Error size", "The scale of an error in the wage.", 0.2, 50, 0.1),
    Slider("error_shape", "Error shape", "Lower gives many small errors and a few large.", 0.3, 3, 0.01, per=1),
)
SLIDERS = {slider.name: slider for slider in (*RIGIDITY, *NOTIONAL, *DETAILS, *ERROR)}
