using System.CommandLine;
using RnS.Cli.Shell;

namespace RnS.Cli.Tests;

public sealed class UsageTests
{
    [Theory]
    [InlineData("rnu e.yaml", "There is no command 'rnu'. Did you mean 'run'?\nrns: See 'rns --help'.")]
    [InlineData(
        "run --detla 1 e.yaml",
        "There is no flag '--detla'. Did you mean '--delta'?\nrns: See 'rns run --help'."
    )]
    [InlineData("run", "FILE is missing.")]
    [InlineData("run e.yaml --delta 0,5", "--delta must be a number such as 0.5, not '0,5'.")]
    [InlineData("analyze r.csv --goal maximize --delta small", "--delta must be a number such as 0.5, not 'small'.")]
    [InlineData(
        "plan constant rinott --systems ten",
        "--systems must be a whole number, not 'ten'.\nrns: See 'rns plan constant --help'."
    )]
    [InlineData("run e.yaml --budget 1.5", "--budget must be a whole number, not '1.5'.")]
    [InlineData("run e.yaml --budget 1e6", "e.yaml: There is no such file.")]
    [InlineData("analyze r.csv --goal most", "--goal must be maximize or minimize, not 'most'.")]
    [InlineData("run clinic", "clinic: This is a directory, not a file. Did you mean 'clinic/experiment.yaml'?")]
    public async Task A_mistake_is_named_in_plain_words(string line, string expected) =>
        Assert.StartsWith(
            $"rns: {expected}",
            (await TestProcess.RunRnsAsync(Repository.Path("examples"), line.Split(' '))).Expect(2).Error
        );

    [Theory]
    [InlineData("", "analyze <FILE>")]
    [InlineData("help run", "Example:\n  rns run experiment.yaml")]
    public async Task Help_needs_no_flag(string line, string expected) =>
        Assert.Contains(
            expected,
            (await TestProcess.RunRnsAsync(Repository.Root, line.Split(' ', StringSplitOptions.RemoveEmptyEntries)))
                .Expect(0)
                .Output
        );

    [Fact]
    public void Every_command_has_an_example_that_it_accepts()
    {
        var commands = CliCommand.All().ToList();
        var root = new RootCommand();
        commands.ForEach(root.Subcommands.Add);
        foreach (var command in commands.SelectMany(command => command.Subcommands.Append(command)))
        {
            var parsed = root.Parse(HelpWithExample.Examples[command.Name][0].Split(' ')[1..]);
            Assert.Empty(parsed.Errors);
            Assert.Same(command, parsed.CommandResult.Command);
        }
    }

    [Fact]
    public async Task The_help_of_resume_offers_only_what_a_run_may_change()
    {
        var help = (await TestProcess.RunRnsAsync(Repository.Root, "resume", "--help")).Expect(0).Output;
        Assert.Contains("--budget <", help);
        Assert.DoesNotMatch("--(seed|procedure|confidence)", help);
    }
}
