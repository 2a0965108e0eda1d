namespace Logherd.Analysis.Flakes;

/// <summary>A share of runs, with its 95% Wilson interval.</summary>
internal readonly record struct Rate(int Count, int Runs)
{
    private const double Z = 1.959963984540054;

    public double Value => Runs == 0 ? 0 : (double)Count / Runs;

    public double Low => Count == 0 ? 0 : Centre - Margin;

    public double High => Count == Runs ? 1 : Centre + Margin;

    private double Centre => (Count + (Z * Z / 2)) / (Runs + (Z * Z));

    private double Margin => Z * Math.Sqrt((Value * (Runs - Count)) + (Z * Z / 4)) / (Runs + (Z * Z));
}
