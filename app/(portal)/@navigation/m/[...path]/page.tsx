export { default } from "@/app/_shell/navigation";
