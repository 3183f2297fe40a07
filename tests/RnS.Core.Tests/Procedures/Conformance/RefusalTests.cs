using RnS.Procedures;
using RnS.Procedures.Catalog;
using RnS.Settings;

namespace RnS.Core.Tests.Procedures.Conformance;

public sealed class RefusalTests : ConformanceSuite
{
    public static TheoryData<string> Procedures => [.. ProcedureCatalog.All.Select(info => info.Name)];

    [Theory]
    [MemberData(nameof(Procedures))]
    public void What_it_cannot_honour_is_refused_with_a_better_choice(string procedure)
    {
        var problem = Plain(procedure);
        var info = ProcedureCatalog.Find(procedure)!;
        var options = problem.Options;
        (bool Allowed, string Key, Problem Asked)[] requests =
        [
            (info.AllowsCrn, "crn", problem with { Options = options with { CommonRandomNumbers = true } }),
            (info.AllowsTop, "top", problem with { Options = options with { Top = 2 } }),
            (info.AllowsAnyMeasure, "measure", problem with { Options = options with { Measure = Measure.Variance } }),
            (
                false,
                info.IsFixedBudget ? "procedure" : "delta",
                problem with
                {
                    Options = options with { Delta = null, Budget = null },
                }
            ),
            (false, "budget", problem with { Options = options with { Budget = 1 } }),
        ];

        foreach (var (allowed, key, asked) in requests)
        {
            var errors = ProblemChecks.Find(asked);
            Assert.Equal(allowed ? [] : [key], errors.Select(error => error.Key));
            Assert.All(errors, error =>
                Assert.Contains(ProcedureCatalog.All, other =>
                    error.Message.Contains($"use '{other.Name}'", StringComparison.OrdinalIgnoreCase)
                )
            );
        }
    }

    [Theory]
    [MemberData(nameof(Procedures))]
    public void Too_many_systems_are_refused(string procedure)
    {
        var errors = ProblemChecks.Find(Plain(procedure) with { K = ProcedureCatalog.Find(procedure)!.MaxSystems + 1 });

        Assert.Contains("systems, not", Assert.Single(errors).Message, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Procedures))]
    public void A_bad_option_is_refused_by_name_and_every_default_is_valid(string procedure)
    {
        var problem = Plain(procedure);
        var settings = ProcedureCatalog.Find(procedure)!.Settings;
        foreach (var name in settings.Select(setting => setting.Name).Append("unheard_of"))
        {
            var errors = ProblemChecks.Find(
                problem with
                {
                    Options = problem.Options with
                    {
                        ProcedureOptions = new Dictionary<string, string> { [name] = "-1" },
                    },
                }
            );

            Assert.Equal($"procedure.{name}", Assert.Single(errors).Key);
        }

        Assert.Empty(
            Setting.Check(
                settings,
                settings.Where(s => s.Default is not null).ToDictionary(s => s.Name, s => s.Default!),
                "procedure",
                procedure
            )
        );
    }

    private static Problem Plain(string procedure) =>
        ConformanceCases.All.First(each => each.Procedure == procedure).Study().Problem;
}
