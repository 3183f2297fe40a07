namespace RnS.Experiments.Tests.Files;

public sealed class SystemsTests : ExperimentFiles
{
    [Theory]
    [InlineData("[007, 1.10, True, {name: +5}]", "+5:|007:|1.10:|True:")]
    [InlineData("[{name: a, count: 2, x: 1}, {name: b, count: 1}]", "a-1: x=1|a-2: x=1|b-1:")]
    [InlineData(
        "[{name: a, i: +2, r: 2., e: 1e3, c: 007, q: '5', t: TRUE, w: no}, b]",
        "a: i=2 r=2d e=1000d c=007s q=5s t=true w=nos|b:"
    )]
    [InlineData("[&x {name: a, p: 1, q: 2}, {<<: *x, name: b, q: 3}]", "a: p=1 q=2|b: q=3 p=1")]
    [InlineData(
        "{grid: {s: [1, x], fixed: 9, b: {from: 3, to: 4}}}",
        "s=1,b=3: s=1 fixed=9 b=3|s=1,b=4: s=1 fixed=9 b=4|s=x,b=3: s=xs fixed=9 b=3|s=x,b=4: s=xs fixed=9 b=4"
    )]
    [InlineData("{grid: {p: {from: 0.1, to: 0.3, step: 0.1}}}", "p=0.1: p=0.1d|p=0.2: p=0.2d|p=0.3: p=0.3d")]
    [InlineData("{grid: {p: {from: -2, to: 3, step: 4}}}", "p=-2: p=-2|p=2: p=2")]
    [InlineData("{grid: {p: 1}}", "p=1: p=1")]
    [InlineData("{columns: [name, count, x], rows: [[1.0, 5, null], [b, 6, y]]}", "1.0: count=5|b: count=6 x=ys")]
    public void Each_form_gives_its_systems(string systems, string expected) =>
        Assert.Equal(expected.Split('|'), Describe(Load(Open + "systems: " + systems)));

    [Theory]
    [InlineData("[]", "There are no systems")]
    [InlineData("[{x: 1}]", "needs a name")]
    [InlineData("[{name: a, x: 0,5}]", "decimal mark")]
    [InlineData("[{name: a, x: [1]}]", "must be a number, text")]
    [InlineData("[{name: a, count: 2}, a-2]", "Two systems are named 'a-2'")]
    [InlineData("[{name: a, count: 5000001}]", "These are 5,000,001 systems")]
    [InlineData("{grid: {a: {from: 1, to: 1e5}, b: {from: 1, to: 1e5}}}", "These are 10,000,000,000 systems")]
    [InlineData("{grid: {a: {from: 0, to: 1e15, step: 1e-15}}}", "the limit is 5,000,000")]
    [InlineData("{grid: {a: {from: 2, to: 1}}}", "not smaller")]
    [InlineData("{grid: {a: {from: 1, to: 2, step: 0}}}", "above 0")]
    [InlineData("{grid: {a: [1, 1.0]}}", "lists '1' twice")]
    [InlineData("{grid: {a: []}}", "has no values")]
    [InlineData("{grid: {a: ['1,b=2', 1], b: [3, '2,b=3']}}", "Two systems are named")]
    [InlineData("{columns: [name, x], rows: [[a]]}", "2 in all")]
    [InlineData("{csv: none.csv}", "none.csv: There is no such file.")]
    public void A_wrong_form_is_refused(string systems, string expected)
    {
        var problem = Assert.Single(Problems(Open + "systems: " + systems));
        Assert.StartsWith("e.yaml:5: ", problem);
        Assert.Contains(expected, problem);
    }

    [Fact]
    public void Long_names_are_weighed_before_they_are_made() =>
        Assert.Contains(
            "more than 2 GB",
            Assert.Single(Problems(Open + $"systems: [{{name: {new string('x', 900)}, count: 5000000}}]"))
        );

    [Theory]
    [InlineData("name,beds,share,code\n007,1200,0.5,01\nb,3,NA,NA\n")]
    [InlineData("Ward designs;;;\n\n NAME ; beds ;share;code;\n007;1.200; 0,5 ;01;\n;;;\nb;3;;NA;\n")]
    [InlineData("beds\tSystem\tshare\tcode\r\n\"1,200\"\t007\t0.5\t01\r\n3\tb\t\tNA")]
    public void A_design_table_gives_the_same_systems_however_it_was_saved(string table)
    {
        Folder.Write("sub/d.csv", table);
        Assert.Equal(
            ["007: beds=1200 share=0.5d code=01s", "b: beds=3 code=NAs"],
            Describe(Load(Open + "systems: {csv: d.csv}", file: "sub/e.yaml"))
        );
    }

    [Fact]
    public void Headers_take_the_letter_case_that_the_model_uses()
    {
        Folder.Write("d.csv", "FAMILY,Mean\nconstant,1\nconstant,2");
        Assert.Equal(
            "family=constant,mean=1: family=constants mean=1",
            Describe(Load(Head + "model: {builtin: distribution}\nsystems: {csv: d.csv}"))[0]
        );
        Assert.Equal(
            ["FAMILY", "meAn"],
            Load(Head + "model: {command: [python3, '{meAn}'], mode: once}\nsystems: {csv: d.csv}")
                .Study.Systems[0]
                .Keys
        );
    }

    [Fact]
    public void A_model_class_gets_the_same_names_and_values_whatever_the_letter_case()
    {
        Folder.Write("d.csv", "BEDS,Rule,s,S,Mu,MU\n3,fifo,1,2,5,6\n4,lifo,,2,5,6");
        var systems = Load(Open + "systems: {csv: d.csv}").Study.Systems;
        Assert.Equal(
            ("beds=3,rule=fifo,s=1,S=2,Mu=5,MU=6", 3, "fifo"),
            (systems[0].Name, systems[0].Number("beds"), systems[0].Text("rule"))
        );
        Assert.Equal([1, 2, 5, 6], "s S Mu MU".Split(' ').Select(systems[0].Number));
        Assert.Throws<ArgumentException>(() => systems[0].Number("mu"));
        Assert.Throws<ArgumentException>(() => systems[1].Number("s"));
    }

    [Fact]
    public void A_built_in_model_ignores_notes_but_not_a_misnamed_or_mistyped_parameter()
    {
        const string Experiment = Head + "model: {builtin: distribution}\nsystems: {csv: d.csv}";
        Folder.Write("d.csv", "family,mean\nconstant,1\nconstant,2.5");
        var clean = Load(Experiment).Resolved;
        Folder.Write("d.csv", "\uFEFFFamily;Notes;Mean;Owner\r\nconstant;as built, 2019;1;\r\nconstant;12;2,5;\r\n");
        Assert.Equal(clean, Load(Experiment).Resolved);

        Folder.Write("d.csv", "family,mean,offset\nconstant,1,5");
        Assert.Contains("no parameter 'offset'", Assert.Single(Problems(Experiment)));
        Folder.Write("d.csv", "family,mean,Shift\nconstant,1,five");
        Assert.Contains("'shift' must be", Assert.Single(Problems(Experiment)));
    }

    [Fact]
    public void An_error_in_a_table_is_placed_in_the_table()
    {
        Folder.Write("d.csv", "name,family,mean\n\na,poisson,1\nb,poisson,-1\n,poisson,1");
        var problems = Problems(Head + "model: {builtin: distribution}\nsystems: {csv: d.csv}\ntop: 0");
        Assert.Equal(["e.yaml:6", "d.csv:4", "d.csv:5"], problems.Select(problem => problem.Split(": ")[0]));
    }
}
