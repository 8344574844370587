<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.fulcrum</groupId>
    <artifactId>fulcrum-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>fulcrum-integration</artifactId>
  <name>Fulcrum on clusters and schedulers</name>

  <properties>
    <fulcrum.skipSuites>true</fulcrum.skipSuites>
    <minicluster.version>3.3.4</minicluster.version>
  </properties>

  <dependencies>
    <!-- Only so that the jar is built first. The suites run a copy of it in other processes. -->
    <dependency>
      <groupId>dev.fulcrum</groupId>
      <artifactId>fulcrum-jobs</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.hadoop</groupId>
      <artifactId>hadoop-client-minicluster</artifactId>
      <version>${minicluster.version}</version>
      <scope>test</scope>
    </dependency>
    <!-- The mini clusters need these two, and do not say so. -->
    <dependency>
      <groupId>org.mockito</groupId>
      <artifactId>mockito-core</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.bouncycastle</groupId>
      <artifactId>bcpkix-jdk18on</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.delta</groupId>
      <artifactId>delta-spark_2.12</artifactId>
      <version>${delta.version}</version>
      <scope>test</scope>
    </dependency>
    <!-- For its schemas. -->
    <dependency>
      <groupId>org.apache.oozie</groupId>
      <artifactId>oozie-client</artifactId>
      <version>5.2.1</version>
      <scope>test</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- Only integration/run runs these, and it skips the tests of the other modules. -->
          <skipTests>${fulcrum.skipSuites}</skipTests>
          <forkCount>1</forkCount>
          <!-- Some suites start a Spark with settings of their own. -->
          <reuseForks>false</reuseForks>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
