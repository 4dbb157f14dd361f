<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>tawrmac</groupId>
  <artifactId>neo4j-tawrmac-parent</artifactId>
  <version>0.1.0</version>
  <packaging>pom</packaging>
  <description>Temporal link prediction and node embeddings inside Neo4j.</description>

  <modules>
    <module>model</module>
    <module>procedures</module>
    <module>install/distribution</module>
    <!-- The launcher's integration tests run the two modules before it, in a separate process. -->
    <module>launcher</module>
    <module>benchmarks</module>
  </modules>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <maven.compiler.release>17</maven.compiler.release>
    <neo4j.version>5.26.30</neo4j.version>
    <gds.version>2.13.9</gds.version>
    <driver.version>5.28.15</driver.version>
    <djl.version>0.36.0</djl.version>
    <pytorch.version>2.7.1</pytorch.version>
    <!-- The CUDA build of that PyTorch for which DJL has a bridge. -->
    <cuda.flavor>cu128</cuda.flavor>
    <output>${project.basedir}/target</output>
    <native.platform>linux-x86_64</native.platform>
    <jar.classifier>${native.platform}</jar.classifier>
    <jar.folder>${project.build.directory}</jar.folder>
    <!-- A folder of real data sets. The tests that need it are skipped without it. -->
    <tawrmac.data/>
    <!-- A JDK 21 or newer, for the test on a 2026 release of Neo4j. It is skipped without one. -->
    <tawrmac.newJdk/>
    <!-- Whether to test the GPU install, which downloads 2.5 GB. -->
    <tawrmac.gpu>false</tawrmac.gpu>
    <errorprone>-Xplugin:ErrorProne -XepDisableWarningsInGeneratedCode -Xep:ArrayRecordComponent:OFF</errorprone>
    <!-- Tests with this tag would take CI past 15 minutes. -DexcludedGroups=none runs them too. -->
    <excludedGroups>slow</excludedGroups>
    <!-- The tests are small: the optimising compiler and a concurrent collector would cost a core and gain little.
         One test of the packaged jar runs servers that do verify their bytecode.
         GDS measures its models with JOL, whose attempt to attach a debugger can hang. -->
    <test.jvm>-Xmx3g -Xms1g -XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=240m -XX:+UseSerialGC -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote -Djol.skipHotspotSAAttach=true --add-opens java.base/java.nio=ALL-UNNAMED --add-opens java.base/java.io=ALL-UNNAMED --add-opens java.base/sun.nio.ch=ALL-UNNAMED --add-opens java.base/java.lang=ALL-UNNAMED</test.jvm>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>org.junit</groupId>
        <artifactId>junit-bom</artifactId>
        <version>5.14.2</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>org.jspecify</groupId>
      <artifactId>jspecify</artifactId>
      <version>1.0.0</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.assertj</groupId>
      <artifactId>assertj-core</artifactId>
      <version>3.27.7</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <directory>${output}</directory>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-resources-plugin</artifactId>
          <version>3.3.1</version>
        </plugin>
        <plugin>
          <artifactId>maven-jar-plugin</artifactId>
          <version>3.4.2</version>
        </plugin>
        <plugin>
          <artifactId>maven-dependency-plugin</artifactId>
          <version>3.8.1</version>
        </plugin>
        <plugin>
          <artifactId>maven-shade-plugin</artifactId>
          <version>3.6.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-surefire-plugin</artifactId>
          <version>3.5.4</version>
          <configuration>
            <argLine>${test.jvm}</argLine>
            <forkCount>2</forkCount>
            <!-- Each of the two JVMs has one core, on which idle tensor threads must not spin. -->
            <environmentVariables>
              <OMP_WAIT_POLICY>PASSIVE</OMP_WAIT_POLICY>
            </environmentVariables>
            <systemPropertyVariables>
              <OPT_OUT_TRACKING>true</OPT_OUT_TRACKING>
              <ai.djl.offline>true</ai.djl.offline>
              <ENGINE_CACHE_DIR>${maven.multiModuleProjectDirectory}/install/distribution/target/native</ENGINE_CACHE_DIR>
            </systemPropertyVariables>
          </configuration>
        </plugin>
      </plugins>
    </pluginManagement>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.14.1</version>
        <configuration>
          <showWarnings>true</showWarnings>
          <annotationProcessorPaths>
            <path>
              <groupId>com.google.errorprone</groupId>
              <artifactId>error_prone_core</artifactId>
              <version>2.42.0</version>
            </path>
            <path>
              <groupId>com.uber.nullaway</groupId>
              <artifactId>nullaway</artifactId>
              <version>0.13.2</version>
            </path>
          </annotationProcessorPaths>
        </configuration>
        <executions>
          <execution>
            <id>default-compile</id>
            <configuration>
              <compilerArgs>
                <!-- "path" and "classfile" speak of other projects' jars, not of this source. -->
                <arg>-Xlint:all,-path,-classfile</arg>
                <arg>-Werror</arg>
                <arg>-XDcompilePolicy=simple</arg>
                <arg>--should-stop=ifError=FLOW</arg>
                <arg>${errorprone} -Xep:NullAway:ERROR -XepOpt:NullAway:AnnotatedPackages=tawrmac -XepOpt:NullAway:ExcludedFieldAnnotations=org.neo4j.procedure.Context,picocli.CommandLine.Parameters</arg>
              </compilerArgs>
            </configuration>
          </execution>
          <execution>
            <id>default-testCompile</id>
            <configuration>
              <compilerArgs>
                <arg>-Werror</arg>
                <arg>-XDcompilePolicy=simple</arg>
                <arg>--should-stop=ifError=FLOW</arg>
                <arg>${errorprone} -Xep:NullAway:OFF -XepOpt:NullAway:AnnotatedPackages=tawrmac</arg>
              </compilerArgs>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>com.diffplug.spotless</groupId>
        <artifactId>spotless-maven-plugin</artifactId>
        <version>3.5.0</version>
        <configuration>
          <java>
            <googleJavaFormat>
              <version>1.28.0</version>
              <reflowLongStrings>true</reflowLongStrings>
            </googleJavaFormat>
          </java>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>check</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>cuda</id>
      <properties>
        <!-- The newest pair whose CUDA build is on Maven Central. -->
        <djl.version>0.33.0</djl.version>
        <pytorch.version>2.5.1</pytorch.version>
        <cuda.flavor>cu124</cuda.flavor>
        <jar.classifier>${native.platform}-${cuda.flavor}</jar.classifier>
        <jar.folder>${project.build.directory}/plugins</jar.folder>
        <output>${project.basedir}/target/cuda</output>
        <!-- The tests load the bundled CPU build. .ci/gpu tests this one. -->
        <maven.test.skip>true</maven.test.skip>
      </properties>
    </profile>
    <profile>
      <id>linux-aarch64</id>
      <activation>
        <os>
          <name>Linux</name>
          <arch>aarch64</arch>
        </os>
      </activation>
      <properties>
        <native.platform>linux-aarch64</native.platform>
      </properties>
    </profile>
    <profile>
      <id>osx-aarch64</id>
      <activation>
        <os>
          <family>mac</family>
          <arch>aarch64</arch>
        </os>
      </activation>
      <properties>
        <native.platform>osx-aarch64</native.platform>
      </properties>
    </profile>
    <profile>
      <id>win-x86_64</id>
      <activation>
        <os>
          <family>windows</family>
          <arch>amd64</arch>
        </os>
      </activation>
      <properties>
        <native.platform>win-x86_64</native.platform>
      </properties>
    </profile>
  </profiles>
</project>
