using System.Globalization;
using System.Text;
using System.Xml;

namespace Logherd.Formats.Bench;

internal sealed class JUnitRow : Row
{
    public override string Name => "junit";

    public override string Work => "JUnit XML";

    public override string Baseline => "a bare `XmlReader` walk";

    public override double Target => 0.6;

    public override long RunBaseline() => Samples.Files.Sum(CountNodes);

    public override byte[]? Grow(int times) => Generate(suites: 400 * times);

    protected override Samples Load() => Samples.Load("reports/junit", "*.xml", () => Generate(suites: 400));

    private static long CountNodes(byte[] file)
    {
        using var reader = XmlReader.Create(new MemoryStream(file), new XmlReaderSettings { CheckCharacters = false });
        long nodes = 0;
        while (reader.Read())
        {
            nodes++;
        }

        return nodes;
    }

    // Shaped like a large Java build: classes of fifty tests, some with output, and a few failures.
    private static byte[] Generate(int suites)
    {
        var random = new Random(1);
        var output = string.Concat(Enumerable.Repeat("12:00:01 INFO opened a connection to the test database\n", 10));
        var stack = string.Concat(Enumerable.Repeat("\tat org.example.shop.Cart.add(Cart.java:42)\n", 30));
        var xml = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n");
        for (var suite = 0; suite < suites; suite++)
        {
            var className = $"org.example.shop.area{suite % 20}.Feature{suite}Test";
            xml.Append(CultureInfo.InvariantCulture, $"  <testsuite name=\"{className}\" tests=\"50\">\n");
            for (var test = 0; test < 50; test++)
            {
                var content = random.Next(200) switch
                {
                    0 => $"<failure message=\"expected &lt;1&gt; but was &lt;2&gt;\">{stack}</failure>",
                    < 20 => $"<system-out><![CDATA[{output}]]></system-out>",
                    _ => "",
                };
                var attributes = $"name=\"handlesCase{test}\" classname=\"{className}\" time=\"0.{random.Next(999)}\"";
                xml.Append(CultureInfo.InvariantCulture, $"    <testcase {attributes}>{content}</testcase>\n");
            }

            xml.Append("  </testsuite>\n");
        }

        return Encoding.UTF8.GetBytes(xml.Append("</testsuites>\n").ToString());
    }
}
