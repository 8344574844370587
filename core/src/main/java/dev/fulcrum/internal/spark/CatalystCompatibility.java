package dev.fulcrum.internal.spark;

import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.apache.xbean.asm9.ClassReader;
import org.apache.xbean.asm9.ClassVisitor;
import org.apache.xbean.asm9.Handle;
import org.apache.xbean.asm9.MethodVisitor;
import org.apache.xbean.asm9.Opcodes;
import org.apache.xbean.asm9.Type;

/**
 * Tells whether this Spark has the internals that {@link CatalystPlan} uses. A vendor's runtime may
 * have renamed or changed any of them, which would otherwise show only in the middle of a task.
 *
 * <p>The list is not kept by hand. It is every class and member that the byte code refers to.
 */
public final class CatalystCompatibility {
  /** The Spark setting that, if false, keeps Fulcrum to public rows. */
  public static final String SETTING = "spark.fulcrum.useInternals";

  private static final String PACKAGE = "dev/fulcrum/internal/spark/";

  private CatalystCompatibility() {}

  /** A warning for the user, if the internals cannot or may not be used. */
  public static Optional<String> whyUnusable(SparkSession spark) {
    Optional<String> reason =
        spark.conf().get(SETTING, "true").equalsIgnoreCase("false")
            ? Optional.of(SETTING + " is false")
            : missing().map(name -> "this Spark lacks " + name);
    return reason.map(
        because ->
            "The input was copied to the executors as public rows, which is slower, because "
                + because
                + ".");
  }

  /** The first internal that is missing. It is looked for once. */
  public static Optional<String> missing() {
    return LinkCheck.MISSING;
  }

  /** The first internal that a class loader cannot supply. */
  static Optional<String> missingFrom(ClassLoader loader) {
    try {
      return new Linker(loader).link(PACKAGE + "CatalystPlan");
    } catch (IOException | LinkageError e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
  }

  private static final class LinkCheck {
    static final Optional<String> MISSING =
        missingFrom(CatalystCompatibility.class.getClassLoader());
  }

  /** Follows references within this package, and resolves those that lead out of Fulcrum. */
  private static final class Linker extends MethodVisitor {
    private final ClassLoader loader;
    private final Set<String> visited = new HashSet<>();
    private final Deque<String> pending = new ArrayDeque<>();
    private final List<String> missing = new ArrayList<>();

    Linker(ClassLoader loader) {
      super(Opcodes.ASM9);
      this.loader = loader;
    }

    Optional<String> link(String root) throws IOException {
      isForeign(root);
      while (!pending.isEmpty()) {
        try (InputStream code = loader.getResourceAsStream(pending.remove() + ".class")) {
          new ClassReader(code)
              .accept(
                  new ClassVisitor(Opcodes.ASM9) {
                    @Override
                    public MethodVisitor visitMethod(
                        int access, String name, String type, String generic, String[] thrown) {
                      return Linker.this;
                    }
                  },
                  ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
        }
      }
      return missing.stream().findFirst();
    }

    @Override
    public void visitTypeInsn(int opcode, String type) {
      resolve(type, "", "", owner -> owner);
    }

    @Override
    public void visitLdcInsn(Object constant) {
      if (constant instanceof Type type && type.getSort() == Type.OBJECT) {
        visitTypeInsn(Opcodes.LDC, type.getInternalName());
      }
    }

    @Override
    public void visitFieldInsn(int opcode, String type, String name, String descriptor) {
      resolve(type, name, descriptor, owner -> owner.getField(name));
    }

    @Override
    public void visitMethodInsn(
        int opcode, String type, String name, String descriptor, boolean isInterface) {
      resolve(
          type,
          name,
          descriptor,
          owner -> {
            MethodType signature = MethodType.fromMethodDescriptorString(descriptor, loader);
            if (name.equals("<init>")) {
              return owner.getDeclaredConstructor(signature.parameterArray());
            }
            return opcode == Opcodes.INVOKESTATIC
                ? MethodHandles.lookup().findStatic(owner, name, signature)
                : MethodHandles.lookup().findVirtual(owner, name, signature);
          });
    }

    @Override
    public void visitInvokeDynamicInsn(
        String name, String descriptor, Handle bootstrap, Object... arguments) {
      for (Object argument : arguments) {
        if (argument instanceof Handle method && method.getDesc().startsWith("(")) {
          visitMethodInsn(
              method.getTag() == Opcodes.H_INVOKESTATIC
                  ? Opcodes.INVOKESTATIC
                  : Opcodes.INVOKEVIRTUAL,
              method.getOwner(),
              method.getName(),
              method.getDesc(),
              method.isInterface());
        }
      }
    }

    private void resolve(String type, String member, String descriptor, Lookup lookup) {
      if (isForeign(type) && visited.add(type + "." + member + descriptor)) {
        String name = type.replace('/', '.');
        try {
          lookup.in(Class.forName(name, false, loader));
        } catch (ReflectiveOperationException | TypeNotPresentException | LinkageError e) {
          missing.add(member.isEmpty() ? name : name + "." + member);
        }
      }
    }

    /** Queues a class of this package, the first time. */
    private boolean isForeign(String type) {
      if (type.startsWith(PACKAGE) && visited.add(type)) {
        pending.add(type);
      }
      return Stream.of("dev/fulcrum/", "java/", "[").noneMatch(type::startsWith);
    }

    private interface Lookup {
      Object in(Class<?> owner) throws ReflectiveOperationException;
    }
  }
}
