using RnS.Settings;

namespace RnS.Models.Distributions;

/// <summary>A family of distributions: its name, its one or two parameters, and the law that they give.</summary>
internal sealed class Family
{
    private const string Key = "family";

    /// <summary>Counts are drawn by a walk whose length grows with the mean.</summary>
    private const double MaxCountMean = 1e6;

    private static readonly Parameter Shift = new("shift") { Default = 0 };
    private static readonly Parameter Mean = new("mean");

    private static readonly Dictionary<string, Family> All = new Family[]
    {
        new("normal", [Mean, new("sd", 0)], (mean, sd) => sd == 0 ? new ConstantLaw(mean) : new NormalLaw(mean, sd)),
        new("exponential", [Parameter.Positive("mean")], (mean, _) => new ExponentialLaw(mean)),
        new("bernoulli", [new("mean", 0, 1)], (mean, _) => new BernoulliLaw(mean)),
        new("poisson", [new("mean", 0, MaxCountMean)], (mean, _) =>
            mean == 0 ? new ConstantLaw(0) : new PoissonLaw(mean)
        ),
        new("constant", [Mean], (mean, _) => new ConstantLaw(mean)),
        new("negative-binomial", [Parameter.Positive("mean", MaxCountMean), new("p", 0.001, 0.999)], (mean, p) =>
            new NegativeBinomialLaw(mean, p)
        ),
        new("student-t", [Mean, new("df", 1, 1e6) { AboveMin = true }], (mean, df) => new StudentLaw(mean, df)),
        new("lognormal", [new("mu"), Parameter.Positive("sigma")], (mu, sigma) => new LognormalLaw(mu, sigma)),
        new("uniform", [new("min"), new("max")], (min, max) =>
            min == max ? new ConstantLaw(min) : new UniformLaw(min, max)
        ),
        new("pareto", [Parameter.Positive("scale"), Parameter.Positive("shape")], (scale, shape) =>
            new ParetoLaw(scale, shape)
        ),
    }.ToDictionary(family => family._name);

    private readonly string _name;
    private readonly Parameter[] _own;
    private readonly Parameter[] _accepted;
    private readonly Func<double, double, Marginal> _create;

    private Family(string name, Parameter[] parameters, Func<double, double, Marginal> create)
    {
        _name = name;
        _own = parameters;
        _accepted = [.. parameters, Shift];
        _create = create;
    }

    public static IEnumerable<string> ParameterNames =>
        All.Values.SelectMany(family => family._accepted).Select(parameter => parameter.Name).Append(Key).Distinct();

    public static ValidationError[] Check(SimulatedSystem system)
    {
        if (system.Find(Key) is null)
        {
            return [new(Key, $"'distribution' needs '{Key}', one of: {string.Join(", ", All.Keys)}.")];
        }

        var name = system.Text(Key);
        if (!All.TryGetValue(name, out var family))
        {
            return [new(Key, $"There is no family '{name}'. {Spelling.Suggest(name, All.Keys)}")];
        }

        var errors = Parameter.Check(system, family._accepted, name, Key);
        return system.FindNumber("min") > system.FindNumber("max")
            ? [.. errors, new("max", "'max' must be at least 'min'.")]
            : errors;
    }

    /// <summary>The law of a system that has passed <see cref="Check"/>.</summary>
    public static Marginal LawOf(SimulatedSystem system)
    {
        var family = All[system.Text(Key)];
        var law = family._create(family._own[0].Of(system), family._own is [_, var second] ? second.Of(system) : 0);
        law.Shift = Shift.Of(system);
        return law;
    }
}
