using RnS.Settings;

namespace RnS.Models;

/// <summary>
/// A numeric parameter that a built-in model reads from each system. Its bounds are inclusive unless it says otherwise.
/// </summary>
internal sealed record Parameter(
    string Name,
    double Min = double.NegativeInfinity,
    double Max = double.PositiveInfinity
)
{
    /// <summary>Any system may carry its true value, for <c>rns evaluate</c>.</summary>
    public const string Truth = "truth";

    public bool AboveMin { get; init; }

    public bool IsWhole { get; init; }

    /// <summary>Null if the parameter is required.</summary>
    public double? Default { get; init; }

    public static Parameter Positive(string name, double max = double.PositiveInfinity) =>
        new(name, 0, max) { AboveMin = true };

    /// <summary>
    /// A system's missing, unknown and invalid parameters; <paramref name="also"/> names one that the caller checks.
    /// It allocates nothing for a valid system, as there may be millions.
    /// </summary>
    public static ValidationError[] Check(
        SimulatedSystem system,
        Parameter[] parameters,
        string owner,
        string? also = null
    )
    {
        ValidationError[] errors = [];
        var known = (system.Find(Truth) is null ? 0 : 1) + (also is null ? 0 : 1);
        foreach (var parameter in parameters)
        {
            var given = system.Find(parameter.Name);
            known += given is null ? 0 : 1;
            if (given is null ? parameter.Default is null : !parameter.Accepts(given))
            {
                errors = [.. errors, parameter.Refuse(given, owner)];
            }
        }

        return known == system.Keys.Length ? errors : [.. Unknown(system, parameters, owner, also), .. errors];
    }

    public double Of(SimulatedSystem system) => system.FindNumber(Name) ?? Default ?? system.Number(Name);

    private static IEnumerable<ValidationError> Unknown(
        SimulatedSystem system,
        Parameter[] parameters,
        string owner,
        string? also
    )
    {
        var names = parameters.Select(parameter => parameter.Name).Append(also).Append(Truth).OfType<string>().ToList();
        return system
            .Keys.Except(names)
            .Select(key => new ValidationError(
                key,
                $"'{owner}' has no parameter '{key}'. {Spelling.Suggest(key, names)}"
            ));
    }

    private bool Accepts(object given)
    {
        var value = given switch
        {
            long whole => whole,
            double real => real,
            _ => double.NaN,
        };
        return double.IsFinite(value)
            && (AboveMin ? value > Min : value >= Min)
            && value <= Max
            && (!IsWhole || double.IsInteger(value));
    }

    private ValidationError Refuse(object? given, string owner)
    {
        var allowed = new Setting(Name, IsWhole ? SettingKind.Integer : SettingKind.Number, "")
        {
            Min = Min,
            Max = Max,
            AboveMin = AboveMin,
        }.Allowed();
        return new(
            Name,
            given is null
                ? $"'{owner}' needs '{Name}', {allowed}."
                : $"'{Name}' must be {allowed}, not '{SimulatedSystem.Format(given)}'."
        );
    }
}
