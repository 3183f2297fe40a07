namespace RnS.Testing.Battery;

/// <summary>A source of noise with mean 0. Sums and multiples of it are such sources too.</summary>
internal sealed record Noise(Func<Random, double> Draw)
{
    public static Noise None { get; } = new(_ => 0);

    /// <summary>With variance 1, as is <see cref="Exponential"/>.</summary>
    public static Noise Normal { get; } = new(Synthetic.Normal);

    public static Noise Exponential { get; } = new(random => -Math.Log(1 - random.NextDouble()) - 1);

    public static Noise operator +(Noise a, Noise b) => new(random => a.Draw(random) + b.Draw(random));

    public static Noise operator -(Noise a, Noise b) => a + -b;

    public static Noise operator -(Noise noise) => -1 * noise;

    public static Noise operator *(double factor, Noise noise) => new(random => factor * noise.Draw(random));

    /// <summary>1 with this chance and otherwise 0, less the chance.</summary>
    public static Noise Event(double chance) => new(random => (random.NextDouble() < chance ? 1 : 0) - chance);

    /// <summary>An event whose size is exponential with mean 1, such as a wait that is usually zero.</summary>
    public static Noise Wait(double chance) =>
        new(random => (random.NextDouble() < chance ? -Math.Log(1 - random.NextDouble()) : 0) - chance);

    /// <summary>exp(mu + sigma Z), less its mean.</summary>
    public static Noise Lognormal(double mu, double sigma) =>
        new(random => Math.Exp(mu + (sigma * Synthetic.Normal(random))) - Math.Exp(mu + (sigma * sigma / 2)));

    /// <summary>Lognormal noise with variance 1.</summary>
    public static Noise Lognormal(double sigma) =>
        Lognormal(-((sigma * sigma) + Math.Log(Math.Exp(sigma * sigma) - 1)) / 2, sigma);

    /// <summary>Pareto values from 1 upwards, less their mean.</summary>
    public static Noise Pareto(double shape) =>
        new(random => Math.Pow(1 - random.NextDouble(), -1 / shape) - (shape / (shape - 1)));
}
