namespace Logherd.Web.Charts;

/// <summary>An axis whose ticks are round numbers: steps of 1, 2 or 5 times a power of ten.</summary>
internal sealed record ValueAxis(double Low, double Step, int Steps)
{
    private const int DefaultSteps = 4;

    private static readonly double[] RoundSteps = [1, 2, 5, 10];

    public IEnumerable<double> Ticks => Enumerable.Range(0, Steps + 1).Select(tick => Low + (tick * Step));

    public static ValueAxis Covering(double least, double most)
    {
        // Values that hardly differ get a range that shows them as flat, and whose ticks can be told apart.
        var size = Math.Max(Math.Abs(least), Math.Abs(most));
        var wanted = Math.Max((most / DefaultSteps) - (least / DefaultSteps), size > 1e-300 ? size / 500 : 1);
        var power = Math.Pow(10, Math.Floor(Math.Log10(wanted)));
        var step = power * RoundSteps.FirstOrDefault(round => round * power >= wanted, RoundSteps[^1]);
        var low = Math.Floor(least / step);
        var steps = (int)(Math.Ceiling(most / step) - low);
        return new ValueAxis(low * step, step, Math.Max(steps, 1));
    }

    public double ShareOf(double value) => ((value / Step) - (Low / Step)) / Steps;
}
