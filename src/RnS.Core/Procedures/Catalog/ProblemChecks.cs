using RnS.Settings;
using static System.FormattableString;

namespace RnS.Procedures.Catalog;

/// <summary>Finds everything that keeps a procedure from honouring a problem.</summary>
internal static class ProblemChecks
{
    /// <summary>How many other procedures a refusal suggests.</summary>
    private const int MostSuggestions = 3;

    public static List<ValidationError> Find(Problem problem)
    {
        List<ValidationError> errors = [.. OfOptions(problem)];
        var name = ProcedureCatalog.NameFor(problem.Options);
        if (ProcedureCatalog.Find(name) is not { } info)
        {
            var suggestion = Spelling.Suggest(name, ProcedureCatalog.All.Select(known => known.Name));
            errors.Add(new("procedure", $"There is no procedure '{name}'. {suggestion}"));
            return errors;
        }

        errors.AddRange(Setting.Check(info.Settings, problem.Options.ProcedureOptions, "procedure", name));
        errors.AddRange(OfAbilities(problem, info));

        // A procedure's own checks may assume valid options, and do not apply when every system is selected.
        if (errors.Count > 0 || problem.Top == problem.K)
        {
            return errors;
        }

        errors.AddRange(info.Refusals(problem));
        if (errors.Count == 0)
        {
            errors.AddRange(OfBudget(problem, info));
        }

        return errors;
    }

    private static IEnumerable<ValidationError> OfBudget(Problem problem, ProcedureInfo info)
    {
        if (problem.Options.Budget is not { } budget)
        {
            yield break;
        }

        var least = info.LeastBudget(problem);
        if (budget < least)
        {
            yield return new(
                "budget",
                Invariant($"A budget of {budget:N0} is too small: ")
                    + Invariant($"'{info.Name}' needs at least {least:N0} replications for {problem.K:N0} systems. ")
                    + "Raise it, compare fewer systems, or use 'equal', which needs the least."
            );
        }
    }

    private static IEnumerable<ValidationError> OfOptions(Problem problem)
    {
        var options = problem.Options;
        if (problem.K is < 1 or > Problem.MaxSystems)
        {
            yield return new(
                "systems",
                Invariant($"There must be 1 to {Problem.MaxSystems:N0} systems, not {problem.K:N0}.")
            );
        }
        else if (options.Top < 1 || options.Top > problem.K)
        {
            yield return new(
                "top",
                Invariant($"'top' must be from 1 to the number of systems, {problem.K}, not {options.Top}.")
            );
        }

        if (options.Delta is { } delta && !(delta > 0 && double.IsFinite(delta)))
        {
            yield return new("delta", Invariant($"'delta' must be a number above 0, not {delta}."));
        }

        if (options.Confidence is not (>= 0.5 and < 1))
        {
            yield return new(
                "confidence",
                Invariant($"'confidence' must be at least 0.5 and below 1, such as 0.95, not {options.Confidence}.")
            );
        }

        if (options.Budget < 1)
        {
            yield return new("budget", Invariant($"'budget' must be at least 1, not {options.Budget}."));
        }

        if (options.Range is var (low, high) && !(low < high && double.IsFinite(high - low)))
        {
            yield return new(
                "range",
                Invariant($"'range' must be two finite numbers, the lower first, not [{low}, {high}].")
            );
        }

        var measure = options.Measure;
        if (!double.IsFinite(measure.Argument) || measure is { Kind: MeasureKind.Quantile, Argument: <= 0 or >= 1 })
        {
            yield return new(
                "measure",
                $"There is no {measure}: a quantile lies strictly between 0 and 1, and a threshold is finite."
            );
        }
    }

    private static IEnumerable<ValidationError> OfAbilities(Problem problem, ProcedureInfo info)
    {
        var options = problem.Options;
        if (info.IsFixedBudget && options.Budget is null)
        {
            yield return new(
                "procedure",
                $"'{info.Name}' spends a fixed number of replications: set 'budget', or set 'delta' and use 'race'."
            );
        }

        if (!info.IsFixedBudget && options.Delta is null)
        {
            yield return new(
                "delta",
                $"'{info.Name}' needs 'delta', the smallest difference that matters. With only a 'budget', use 'awd'."
            );
        }

        if (options.CommonRandomNumbers && !info.AllowsCrn)
        {
            yield return new(
                "crn",
                $"'{info.Name}' needs independent systems, so it cannot use 'crn'. "
                    + $"Remove 'crn', or use {NamesOf(p => p.AllowsCrn)}."
            );
        }

        if (options.Top > 1 && !info.AllowsTop)
        {
            yield return new("top", $"'{info.Name}' selects one system. For 'top', use {NamesOf(p => p.AllowsTop)}.");
        }

        if (!options.Measure.IsMean && !info.AllowsAnyMeasure)
        {
            yield return new(
                "measure",
                $"'{info.Name}' compares means and probabilities. "
                    + $"For a {options.Measure}, use {NamesOf(p => p.AllowsAnyMeasure)}."
            );
        }

        if (problem.K > info.MaxSystems && problem.K <= Problem.MaxSystems)
        {
            yield return new(
                "procedure",
                Invariant($"'{info.Name}' takes at most {info.MaxSystems:N0} systems, not {problem.K:N0}. Use 'race'.")
            );
        }
    }

    private static string NamesOf(Func<ProcedureInfo, bool> ability) =>
        string.Join(" or ", ProcedureCatalog.All.Where(ability).Take(MostSuggestions).Select(info => $"'{info.Name}'"));
}
